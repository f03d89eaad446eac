//! Reading a posted form, which may carry one file.

use axum::{
    body::Bytes,
    extract::{FromRequest, Request},
    http::{StatusCode, header},
    response::{IntoResponse, Response},
};
use billfold_domain::input::Invalid;

use super::{FORM_BYTES_MAX, Visit};
use crate::fields::Fields;

/// Of any file. Most forms take less.
const FILE_MEGABYTES_MAX: usize = billfold_service::imports::MEGABYTES_MAX;
const FILE_BYTES_MAX: usize = FILE_MEGABYTES_MAX * 1024 * 1024;
/// A browser shows no answer until it has sent everything, so a file that is too large is read this far and dropped.
const STREAM_BYTES_MAX: u64 = 2 * FILE_BYTES_MAX as u64;
pub(crate) const PICTURE_MEGABYTES_MAX: usize = 12;

#[derive(Clone, Default)]
pub(super) enum Upload {
    #[default]
    Nothing,
    File(String, Bytes),
    TooLarge,
}

pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) bytes: Vec<u8>,
}

impl Upload {
    /// Errors name `field`.
    pub(super) fn file(&self, field: &str, megabytes_max: usize) -> Result<File, Invalid> {
        match self {
            Self::File(name, bytes) if bytes.len() <= megabytes_max * 1024 * 1024 => {
                Ok(File { name: name.clone(), bytes: bytes.to_vec() })
            }
            Self::Nothing => Err(Invalid::new(field, "Choose a file.")),
            _ => Err(Invalid::new(field, format!("Choose a file of at most {megabytes_max} MB."))),
        }
    }
}

pub(super) fn boundary(request: &Request) -> Option<String> {
    multer::parse_boundary(request.headers().get(header::CONTENT_TYPE)?.to_str().ok()?).ok()
}

/// Only somebody who is signed in may send a file.
pub(super) async fn read(visit: &Visit, request: Request) -> Result<(Fields, Upload), Response> {
    let Some(boundary) = boundary(&request).filter(|_| visit.user().is_ok()) else {
        let body = Bytes::from_request(request, &()).await.map_err(IntoResponse::into_response)?;
        return Ok((Fields(form_urlencoded::parse(&body).into_owned().collect()), Upload::Nothing));
    };
    let limit =
        multer::Constraints::new().size_limit(multer::SizeLimit::new().whole_stream(STREAM_BYTES_MAX));
    let form = multer::Multipart::with_constraints(request.into_body().into_data_stream(), boundary, limit);
    parts(form).await.map_err(|error| match error {
        multer::Error::StreamSizeExceeded { .. } => {
            (StatusCode::PAYLOAD_TOO_LARGE, format!("Send a file of at most {FILE_MEGABYTES_MAX} MB."))
                .into_response()
        }
        _ => (StatusCode::BAD_REQUEST, "That request could not be read.").into_response(),
    })
}

async fn parts(mut form: multer::Multipart<'_>) -> multer::Result<(Fields, Upload)> {
    let (mut fields, mut upload, mut text_bytes) = (Fields::default(), Upload::Nothing, 0);
    while let Some(part) = form.next_field().await? {
        let (name, file_name) =
            (part.name().unwrap_or_default().to_owned(), part.file_name().map(str::to_owned));
        let (bytes, is_file) = (part.bytes().await?, file_name.is_some());
        text_bytes += 1 + name.len() + if is_file { 0 } else { bytes.len() };
        match bytes.len() {
            _ if text_bytes > FORM_BYTES_MAX => return Err(multer::Error::IncompleteStream),
            _ if !is_file => fields.0.push((name, String::from_utf8_lossy(&bytes).into_owned())),
            0 => {}
            1..=FILE_BYTES_MAX => upload = Upload::File(file_name.unwrap_or_default(), bytes),
            _ => upload = Upload::TooLarge,
        }
    }
    Ok((fields, upload))
}
