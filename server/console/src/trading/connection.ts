// A client's WebSocket to the exchange, on which either protocol is spoken.
import { Refusal, socketUrl } from '../api/http'

export type Observer = (direction: 'in' | 'out', text: string) => void

const patienceMs = 5000

/** The request may have been carried out all the same. */
export class NoAnswer extends Refusal {
  /** `late` settles if the answer comes after all. */
  constructor(
    reason: string,
    readonly late?: Promise<unknown>,
  ) {
    super(reason)
  }
}

export abstract class Connection<Received> {
  private readonly socket: WebSocket
  private readonly waiting = new Set<(message: Received | Refusal) => void>()
  readonly closed: Promise<unknown>

  /** To `observe`, as in the traffic record, "in" is from the client. */
  protected constructor(
    path: string,
    private readonly observe?: Observer,
  ) {
    this.socket = new WebSocket(socketUrl(path))
    this.socket.addEventListener('message', ({ data }) => this.receive(data as string))
    this.closed = new Promise((resolve) => this.socket.addEventListener('close', resolve))
    void this.closed.then(() => this.tell(new NoAnswer('no answer: the connection has closed')))
  }

  get isClosed(): boolean {
    return this.socket.readyState >= WebSocket.CLOSING
  }

  close(): void {
    this.socket.close()
  }

  /** May throw, since a rule can garble a message. */
  protected abstract read(text: string): Received

  protected opened(): Promise<unknown> {
    if (this.socket.readyState === WebSocket.OPEN) return Promise.resolve()
    return Promise.race([
      new Promise((resolve) => this.socket.addEventListener('open', resolve)),
      this.closed.then(() => Promise.reject(new Refusal('the server does not answer'))),
    ])
  }

  protected write(text: string): void {
    if (this.isClosed) throw new Refusal('the connection has closed')
    this.observe?.('in', text)
    this.socket.send(text)
  }

  /** The next such message, however long it takes. */
  protected eventual(isAwaited: (message: Received) => boolean): Promise<Received> {
    return new Promise((resolve, reject) => {
      const listen = (message: Received | Refusal) => {
        if (message instanceof Refusal) reject(message)
        else if (isAwaited(message)) resolve(message)
        else return
        this.waiting.delete(listen)
      }
      this.waiting.add(listen)
    })
  }

  protected inTime(answer: Promise<Received>): Promise<Received> {
    return new Promise((resolve, reject) => {
      const silence = 'no answer in 5 seconds; a rule may have ignored, delayed or spoilt it'
      const timer = setTimeout(() => reject(new NoAnswer(silence, answer)), patienceMs)
      void answer.then(resolve, reject).finally(() => clearTimeout(timer))
    })
  }

  private tell(message: Received | Refusal): void {
    this.waiting.forEach((listen) => listen(message))
  }

  private receive(text: string): void {
    this.observe?.('out', text)
    let message: Received
    try {
      message = this.read(text)
    } catch {
      return
    }
    this.tell(message)
  }
}
