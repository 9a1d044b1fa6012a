//! What the server answers. The page's files are compiled in, and no path leads to the disk.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::{Body, Bytes};
use axum::extract::{DefaultBodyLimit, Path, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use futures_util::stream;
use serde_json::json;

use super::desk::{Action, Desk};
use super::gate::{Gate, guard};
use super::packet::Numbers;
use super::radii::Radii;
use crate::commands::editor::Base;
use crate::commands::{Network, Product};
use crate::report::screen::Backdrop;
use crate::report::{Labels, MapOptions};

/// An action is a few numbers.
const LONGEST_MESSAGE: usize = 4096;
/// With no news, the page is answered after this long all the same, so that it can show the progress.
const PATIENCE: Duration = Duration::from_millis(500);

macro_rules! files {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("page/", $name)))),*] };
}
const FILES: &[(&str, &str)] = files![
    "icon.svg",
    "index.html",
    "style.css",
    "account.js",
    "controls.js",
    "dom.js",
    "ground.js",
    "keyboard.js",
    "labels.js",
    "legend.js",
    "main.js",
    "map.js",
    "method.js",
    "packet.js",
    "pens.js",
    "pointer.js",
    "selection.js",
    "server.js",
    "sites.js",
    "viewport.js"
];

struct Shared {
    base: Arc<Base>,
    desk: Arc<Desk>,
    map: MapOptions,
    radii: Radii,
}

type Context = State<Arc<Shared>>;

pub fn router(gate: Gate, base: Arc<Base>, desk: Arc<Desk>, map: MapOptions) -> io::Result<Router> {
    let at = |path: &str| format!("{}{path}", gate.root);
    Ok(Router::new()
        .route(&at(""), get(|| file(Path("index.html".to_owned()))))
        .route(&at("{name}"), get(file))
        .route(&at("ground"), get(ground))
        .route(&at("relief/{left}/{bottom}/{right}/{top}/{pixels}"), get(relief))
        .route(&at("answers"), get(answers))
        .route(&at("radius/{site}"), get(radius))
        .route(&at("download/{extension}"), get(download))
        .route(&at("action"), post(act))
        .with_state(Arc::new(Shared { base, desk, map, radii: Radii::new()? }))
        .layer(DefaultBodyLimit::max(LONGEST_MESSAGE))
        .layer(axum::middleware::from_fn_with_state(Arc::new(gate), guard)))
}

async fn file(Path(name): Path<String>) -> Response {
    let Some(&(_, text)) = FILES.iter().find(|it| it.0 == name) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    ([(header::CONTENT_TYPE, kind)], text).into_response()
}

/// All that no edit changes.
async fn ground(State(shared): Context) -> Response {
    aside(move || {
        let Shared { base, map, .. } = &*shared;
        let Backdrop { shades, graticule, bounds, scale_bars, caption } = base.backdrop()?;
        let (sites, mut numbers) = (base.network.sites(), Numbers::default());
        let header = json!({
            "title": map.title,
            "labels": match map.labels { Labels::All => "all", Labels::Auto => "auto", Labels::None => "none" },
            "names": sites.names,
            "axes": sites.axes(),
            "formats": Vec::from_iter(Network::FORMATS.iter().map(|it| it.extension())),
            "canBeBuilt": base.can_be_built(),
            "caveat": base.caveat(),
            "caption": caption,
            "bounds": bounds,
            "scaleBars": scale_bars,
            "shades": numbers.add_traces(&shades),
            "meridians": numbers.add_traces(&graticule[0]),
            "parallels": numbers.add_traces(&graticule[1]),
        });
        Ok(numbers.packed_with(&header))
    })
    .await
}

async fn relief(State(shared): Context, Path(view): Path<(f64, f64, f64, f64, u16)>) -> Response {
    let (left, bottom, right, top, pixels) = view;
    if !([right - left, top - bottom].iter().all(|side| side.is_finite() && *side > 0.0)
        && pixels > 0)
    {
        return (StatusCode::BAD_REQUEST, "that is no box").into_response();
    }
    aside(move || {
        let picture = shared.base.relief([[left, bottom], [right, top]], pixels.into());
        Ok(picture
            .map(|it| ([(header::CONTENT_TYPE, "image/png")], it))
            .ok_or(StatusCode::NOT_FOUND))
    })
    .await
}

/// Sends the latest answer, and then each new one. A request for each would cost the browser more than drawing it does.
async fn answers(State(shared): Context) -> Response {
    let mut news = shared.desk.answer.subscribe();
    news.mark_changed();
    let packets = stream::unfold((shared, news, 0), async |(shared, mut news, mut frame_sent)| {
        _ = tokio::time::timeout(PATIENCE, news.changed()).await;
        let packet = shared.desk.packet(&mut frame_sent);
        Some((io::Result::Ok(packet), (shared, news, frame_sent)))
    });
    ([(header::CONTENT_TYPE, "application/octet-stream")], Body::from_stream(packets))
        .into_response()
}

async fn radius(State(shared): Context, Path(site): Path<usize>) -> Response {
    aside(move || Ok(shared.radii.packet(site, &shared.base))).await
}

async fn download(State(shared): Context, Path(extension): Path<String>) -> Response {
    let Some(&format) = Network::FORMATS.iter().find(|it| it.extension() == extension) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    shared.desk.catch_up().await;
    aside(move || {
        let mut bytes = Vec::new();
        shared.desk.network().write_as(format, &shared.map, &mut bytes)?;
        let name = format!("attachment; filename=\"edited-tree.{extension}\"");
        Ok(([(header::CONTENT_DISPOSITION, name)], bytes))
    })
    .await
}

/// Answers with the action's ticket. That is a header, which reaches the page sooner than a body.
async fn act(State(shared): Context, message: Bytes) -> Response {
    let action = match serde_json::from_slice(&message) {
        Ok(action) => action,
        Err(error) => return (StatusCode::BAD_REQUEST, error.to_string()).into_response(),
    };
    if matches!(action, Action::Cancel) {
        shared.radii.stop();
    }
    let too_many = (StatusCode::TOO_MANY_REQUESTS, "too many edits are waiting");
    let taken = |ticket: u64| (StatusCode::NO_CONTENT, [("ticket", ticket)]);
    shared.desk.submit(action).map(taken).ok_or(too_many).into_response()
}

/// Does slow work on another thread, so that the server goes on answering.
async fn aside<T: IntoResponse + Send + 'static>(
    work: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> Response {
    let result = tokio::task::spawn_blocking(work).await.unwrap_or_else(|it| Err(it.into()));
    result.map_err(|error| (StatusCode::INTERNAL_SERVER_ERROR, error.to_string())).into_response()
}
