// A stock QuickFIX initiator, driven through its standard input and output. Each line in is a
// message's fields from MsgType on. Each line out is LOGON, LOGOUT, a message that QuickFIX has
// accepted, or REJECTED and what it answered to one that it has not. With a second
// argument it reads only in QuickFIX's callback, as a bot would: after each application message,
// lines up to an empty one.
#include <quickfix/Application.h>
#include <quickfix/FileStore.h>
#include <quickfix/Session.h>
#include <quickfix/SessionSettings.h>
#include <quickfix/SocketInitiator.h>

#include <unistd.h>

#include <iostream>

namespace {

void say(const std::string& line) {
    std::cout << line + "\n" << std::flush;
}

class Peer final : public FIX::NullApplication {
public:
    Peer(const FIX::DataDictionary& dictionary, bool reacts)
        : dictionary_(dictionary), reacts_(reacts) {}

    void send_lines(const FIX::SessionID& session) {
        for (std::string line; std::getline(std::cin, line) && !line.empty();) {
            const std::string frame =
                "8=" + session.getBeginString().getValue() + "\0019=0\001" + line + "10=000\001";
            FIX::Message message(frame, dictionary_, false);
            FIX::Session::sendToTarget(message, session);
        }
    }

private:
    void onLogon(const FIX::SessionID& session) override { tell("LOGON", session); }
    void onLogout(const FIX::SessionID& /*session*/) override { say("LOGOUT"); }

    void toAdmin(FIX::Message& message, const FIX::SessionID& /*session*/) override {
        if (message.getHeader().getField(FIX::FIELD::MsgType) == "3") {
            say("REJECTED " + message.toString());
        }
    }

    void fromAdmin(const FIX::Message& message,
                   const FIX::SessionID& /*session*/) noexcept override {
        if (message.getHeader().getField(FIX::FIELD::MsgType) == "3") {
            say(message.toString());
        }
    }

    void fromApp(const FIX::Message& message, const FIX::SessionID& session) noexcept override {
        try {
            tell(message.toString(), session);
        } catch (const std::exception& error) {
            std::cerr << error.what() << '\n';
            _exit(1);
        }
    }

    void tell(const std::string& line, const FIX::SessionID& session) {
        say(line);
        if (reacts_) {
            send_lines(session);
        }
    }

    const FIX::DataDictionary& dictionary_;
    bool reacts_;
};

void run(const std::string& path, bool reacts) {
    const FIX::SessionSettings settings(path);
    const FIX::SessionID session = *settings.getSessions().begin();
    const FIX::Dictionary& keys = settings.get(session);
    const FIX::DataDictionary dictionary(
        keys.getString(session.isFIXT() ? "AppDataDictionary" : "DataDictionary"));
    Peer peer(dictionary, reacts);
    FIX::FileStoreFactory store(settings);
    FIX::SocketInitiator initiator(peer, store, settings);
    initiator.start();
    if (reacts) {
        pause();
    } else {
        peer.send_lines(session);
    }
    initiator.stop();
}

}  // namespace

int main(int argc, char** argv) {
    try {
        run(argc > 1 ? argv[1] : "", argc > 2);
        return 0;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
