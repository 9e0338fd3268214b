// What sets an account apart: whom it copies, and its FIX dialect.
import { accountNamed } from '../state/market'
import { visible } from '../text/format'

export function AccountTags({ name }: { name?: string }) {
  const { copies, dialect } = accountNamed(name) ?? {}
  const copied = [copies ?? []].flat()
  const tags = [
    copied.length > 0 &&
      `Drop copy of ${copied.includes('*') ? 'all accounts' : copied.join(', ')}; cannot trade`,
    dialect !== undefined && `FIX dialect: ${dialect}`,
  ].filter((tag) => tag !== false)
  return tags.length > 0 ? (
    <div class="tags">
      {tags.map((tag) => (
        <span key={tag} class="tag" title={tag}>
          {visible(tag)}
        </span>
      ))}
    </div>
  ) : null
}
