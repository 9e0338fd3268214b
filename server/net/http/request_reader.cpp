#include "server/net/http/request_reader.hpp"

#include <fmt/core.h>

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>
#include <boost/url/parse.hpp>

#include "matching/values/text.hpp"

namespace jxtp {
namespace {

namespace http = boost::beast::http;

constexpr std::uint32_t max_header_bytes = 16 * 1024;

HttpResponse unreadable(boost::system::error_code error, std::size_t max_body_bytes) {
    if (error == http::error::body_limit) {
        return problem(
            413, fmt::format("the body is longer than the limit of {} bytes", max_body_bytes));
    }
    if (error == http::error::header_limit) {
        return problem(
            431, fmt::format("the header is longer than the limit of {} bytes", max_header_bytes));
    }
    return problem(400, fmt::format("this port speaks plain HTTP/1.1, and the request is not that: "
                                    "{}; JXTP and FIX over TCP have ports of their own",
                                    error.message()));
}

// curl sends brackets, quotes and letters beyond ASCII as they are typed, and they can mean only
// themselves.
std::string escaped_leniently(std::string_view target) {
    std::string escaped;
    for (const char letter : target) {
        const auto byte = static_cast<unsigned char>(letter);
        const bool is_raw = byte >= 0x80 || std::string_view(R"("<>[\]^`{|})").find(letter) !=
                                                std::string_view::npos;
        escaped += is_raw ? fmt::format("%{:02X}", byte) : std::string(1, letter);
    }
    return escaped;
}

// Beast would take a body in another coding for none at all, or pass it on undecoded.
std::optional<HttpResponse> refuse_coding(const http::request<http::string_body>& request) {
    for (auto [field, end] = request.equal_range(http::field::transfer_encoding); field != end;
         ++field) {
        const std::string_view coding(field->value().data(), field->value().size());
        const bool is_measured = equal_ignoring_case(coding, "identity") &&
                                 request.count(http::field::content_length) > 0;
        if (!equal_ignoring_case(coding, "chunked") && !is_measured) {
            return problem(501, fmt::format("Transfer-Encoding {} is not supported; it must be "
                                            "chunked, or left out for a Content-Length",
                                            in_quotes(coding)));
        }
    }
    return std::nullopt;
}

// A client that is set to use a proxy sends the whole URL, whose host then counts as the Host.
std::string take_path_and_query(http::request<http::string_body>& request) {
    std::string target(request.target().data(), request.target().size());
    const std::size_t scheme_end = target.find("://");
    const std::string scheme = lower_case(target.substr(0, scheme_end));
    if (scheme_end == std::string::npos ||
        (scheme != "http" && scheme != "https" && scheme != "ws" && scheme != "wss")) {
        return target;
    }
    target.erase(0, scheme_end + 3);
    const std::string authority = target.substr(0, target.find_first_of("/?"));
    request.set(http::field::host, authority);
    target.erase(0, authority.size());
    return target.starts_with('/') ? target : '/' + target;
}

RequestReader::Outcome plain(http::request<http::string_body> parsed) {
    const std::string target = escaped_leniently(take_path_and_query(parsed));
    const auto url = boost::urls::parse_origin_form(target);
    if (!url) {
        return problem(400, "the path or the query is not valid; a % in it must be written as %25");
    }
    HttpRequest request;
    request.method = std::string(parsed.method_string());
    request.path.assign(url->segments().begin(), url->segments().end());
    boost::urls::encoding_opts as_in_forms;
    as_in_forms.space_as_plus = true;
    for (const auto& parameter : url->encoded_params()) {
        if (!parameter.key.empty()) {
            request.query.emplace_back(parameter.key.decode(as_in_forms),
                                       parameter.value.decode(as_in_forms));
        }
    }
    for (const auto& field : parsed) {
        request.headers.emplace_back(field.name_string(), field.value());
    }
    request.keeps_alive = parsed.keep_alive();
    request.body = std::move(parsed.body());
    return request;
}

}  // namespace

struct RequestReader::Parser {
    explicit Parser(std::size_t max_body_bytes) {
        beast.header_limit(max_header_bytes);
        beast.body_limit(max_body_bytes);
    }

    http::request_parser<http::string_body> beast;
    std::size_t header_bytes = 0;  // Beast's own limit forgets the fields that it has taken
    bool has_given_go_ahead = false;
};

RequestReader::RequestReader(std::size_t max_body_bytes) : max_body_bytes_(max_body_bytes) {}

RequestReader::~RequestReader() = default;

RequestReader::Outcome RequestReader::next() {
    if (!parser_) {
        buffer_.erase(0, buffer_.find_first_not_of("\r\n"));  // old clients add a line to a body
        if (buffer_.empty()) {
            return NeedMore{};
        }
        // Beast would wait for the end of a header that a JXTP or TLS client never sends.
        if (std::isalpha(static_cast<unsigned char>(buffer_.front())) == 0) {
            return unreadable(http::error::bad_method, max_body_bytes_);
        }
        parser_ = std::make_unique<Parser>(max_body_bytes_);
    }
    auto& beast = parser_->beast;
    boost::system::error_code error;
    // Beast asserts on fewer bytes than the shortest last chunk, and any chunked body has so many
    // yet to come.
    const auto least = [&] { return beast.is_header_done() && beast.chunked() ? 5U : 1U; };
    while (!beast.is_done() && buffer_.size() >= least() && !error) {
        const bool is_header = !beast.is_header_done();
        const std::size_t taken = beast.put(boost::asio::buffer(buffer_), error);
        buffer_.erase(0, taken);
        if (auto refusal =
                is_header && beast.is_header_done() ? refuse_coding(beast.get()) : std::nullopt) {
            return std::move(*refusal);
        }
        parser_->header_bytes += is_header ? taken : 0;
        if (parser_->header_bytes > max_header_bytes) {
            error = http::error::header_limit;
        }
    }
    // Beast does not bound the lines between chunks.
    if (error == http::error::need_more && buffer_.size() > max_header_bytes) {
        error = http::error::header_limit;
    }
    if (error && error != http::error::need_more) {
        return unreadable(error, max_body_bytes_);
    }
    if (beast.is_done()) {
        return plain(std::exchange(parser_, nullptr)->beast.release());
    }
    return NeedMore{beast.is_header_done() &&
                    boost::beast::iequals(beast.get()[http::field::expect], "100-continue") &&
                    !std::exchange(parser_->has_given_go_ahead, true)};
}

}  // namespace jxtp
