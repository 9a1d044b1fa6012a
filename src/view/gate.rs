//! Who may ask. Other users of this computer lack the secret, and other web sites show in `Host` or `Origin`.

use std::io;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::{self, HeaderMap, HeaderName, HeaderValue};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

const HOSTS: [&str; 2] = ["127.0.0.1", "localhost"];
/// A browser leaves this port out of `Host`.
const DEFAULT_PORT: u16 = 80;

/// The page may load only its own files, may not be framed or cached, and tells no one its address.
const PRECAUTIONS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-store"),
];

pub struct Gate {
    port: u16,
    /// The start of every path, which is the secret between two slashes.
    pub root: String,
}

impl Gate {
    pub fn new(port: u16) -> io::Result<Self> {
        let mut secret = [0; 16];
        getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self { port, root: format!("/{:032x}/", u128::from_le_bytes(secret)) })
    }

    pub fn address(&self) -> String {
        format!("http://{}:{}{}", HOSTS[0], self.port, self.root)
    }

    fn is_own_host(&self, host: &str) -> bool {
        let is_own = |name: &&str| {
            host == format!("{name}:{}", self.port) || (host == *name && self.port == DEFAULT_PORT)
        };
        HOSTS.iter().any(is_own)
    }

    fn is_from_own_page(&self, headers: &HeaderMap) -> bool {
        let host = headers.get(header::HOST).and_then(|it| it.to_str().ok()).unwrap_or_default();
        self.is_own_host(host)
            && headers.get_all(header::ORIGIN).iter().all(|it| *it == format!("http://{host}"))
    }

    /// It takes equally long wherever a guess goes wrong.
    fn has_secret(&self, path: &str) -> bool {
        let differences = self.root.bytes().zip(path.bytes()).fold(0, |all, (a, b)| all | (a ^ b));
        path.len() >= self.root.len() && std::hint::black_box(differences) == 0
    }
}

pub async fn guard(State(gate): State<Arc<Gate>>, request: Request, next: Next) -> Response {
    let mut response = if !gate.is_from_own_page(request.headers()) {
        (StatusCode::FORBIDDEN, "This page answers only itself, on this computer.").into_response()
    } else if !gate.has_secret(request.uri().path()) {
        (StatusCode::FORBIDDEN, "Open the whole address that steiner-adapt printed.")
            .into_response()
    } else {
        next.run(request).await
    };
    for (name, value) in PRECAUTIONS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
