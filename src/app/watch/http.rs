//! Just enough HTTP for one user's browser: a thread and a connection for each request.
//!
//! A request must name this server as its host, which stops DNS rebinding, and must not come from
//! another site.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

const MAX_REQUEST_BYTES: u64 = 1 << 20;
const MAX_HEADERS: usize = 100;
const MAX_CONNECTIONS: usize = 128;
const PATIENCE: Duration = Duration::from_secs(30);

/// The page may load only what this server gives, and no other page may frame it or read from it.
const POLICY: &str = "\
    Content-Security-Policy: default-src 'self'; img-src 'self' data:; frame-ancestors 'none'\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\n\
    X-Content-Type-Options: nosniff\r\n\
    Cache-Control: no-store\r\n";

pub struct Request {
    pub method: String,
    pub path: String,
    query: String,
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

pub struct Response {
    /// With its reason, as in `404 Not Found`.
    status: &'static str,
    media_type: &'static str,
    body: Vec<u8>,
}

impl Response {
    pub fn ok(media_type: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self {
            status: "200 OK",
            media_type,
            body: body.into(),
        }
    }

    pub fn refusal(status: &'static str, why: impl ToString) -> Self {
        Self {
            status,
            media_type: "text/plain; charset=utf-8",
            body: why.to_string().into(),
        }
    }
}

impl Request {
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers
            .iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    /// A number in the query.
    pub fn number(&self, name: &str) -> Option<u64> {
        self.query
            .split('&')
            .find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')?.parse().ok())
    }

    fn read(stream: &TcpStream) -> io::Result<Self> {
        let mut reader = BufReader::new(stream.take(MAX_REQUEST_BYTES));
        let mut head = Vec::new();
        while reader.read_until(b'\n', &mut head)? > "\r\n".len() {}
        let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
        let mut parsed = httparse::Request::new(&mut headers);
        if parsed.parse(&head).map_err(io::Error::other)?.is_partial() {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        let target = parsed.path.unwrap_or_default();
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let header = |header: &httparse::Header| {
            (
                header.name.into(),
                String::from_utf8_lossy(header.value).into(),
            )
        };
        let mut request = Self {
            method: parsed.method.unwrap_or_default().into(),
            path: path.into(),
            query: query.into(),
            headers: parsed.headers.iter().map(header).collect(),
            body: Vec::new(),
        };
        let length = request
            .header("Content-Length")
            .unwrap_or("0")
            .parse()
            .map_err(io::Error::other)?;
        reader.take(length).read_to_end(&mut request.body)?;
        Ok(request)
    }

    fn is_from_own_page(&self, port: u16) -> bool {
        let host = self.header("Host").unwrap_or_default();
        let (name, named_port) = host.split_once(':').unwrap_or((host, "80"));
        // A link on another site may lead to the page, and to nothing else.
        let is_foreign = matches!(
            self.header("Sec-Fetch-Site"),
            Some("cross-site" | "same-site")
        ) && self.path != "/";
        matches!(name, "127.0.0.1" | "localhost")
            && named_port.parse() == Ok(port)
            && self
                .header("Origin")
                .is_none_or(|origin| origin.strip_prefix("http://") == Some(host))
            && !is_foreign
    }
}

/// Never returns. `port` is the listener's.
pub fn serve(listener: &TcpListener, port: u16, answer: &(impl Fn(&Request) -> Response + Sync)) {
    let open = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        for stream in listener
            .incoming()
            .flatten()
            .filter(|_| open.load(Ordering::Relaxed) < MAX_CONNECTIONS)
        {
            open.fetch_add(1, Ordering::Relaxed);
            scope.spawn(move || {
                // A browser that has gone is no fault.
                let _ = converse(&stream, port, answer);
                open.fetch_sub(1, Ordering::Relaxed);
            });
        }
    });
}

fn converse(
    mut stream: &TcpStream,
    port: u16,
    answer: &impl Fn(&Request) -> Response,
) -> io::Result<()> {
    stream.set_nodelay(true)?;
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    // Browsers connect ahead of need, and must not find an answer waiting.
    stream.peek(&mut [0])?;
    let Response {
        status,
        media_type,
        body,
    } = match Request::read(stream) {
        Ok(request) if request.is_from_own_page(port) => answer(&request),
        Ok(_) => Response::refusal(
            "403 Forbidden",
            format!("open the viewer at http://127.0.0.1:{port}/"),
        ),
        Err(cause) => Response::refusal("400 Bad Request", cause),
    };
    let length = body.len();
    let head = format!(
        "HTTP/1.1 {status}\r\n\
         Content-Type: {media_type}\r\n\
         Content-Length: {length}\r\n\
         Connection: close\r\n\
         {POLICY}\r\n"
    );
    stream.write_all(head.as_bytes())?;
    stream.write_all(&body)
}
