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

const FILE_MEGABYTES_MAX: usize = 12;
const FILE_BYTES_MAX: usize = FILE_MEGABYTES_MAX * 1024 * 1024;
/// A browser shows no answer until it has sent everything, so a file that is too large is read this far and dropped.
const STREAM_BYTES_MAX: u64 = 4 * FILE_BYTES_MAX as u64;

#[derive(Clone, Default)]
pub(super) enum Upload {
    #[default]
    Nothing,
    File(Bytes),
    TooLarge,
}

impl Upload {
    /// Errors name `field`.
    pub(super) fn bytes(&self, field: &str) -> Result<Vec<u8>, Invalid> {
        match self {
            Self::File(bytes) => Ok(bytes.to_vec()),
            Self::Nothing => Err(Invalid::new(field, "Choose a file.")),
            Self::TooLarge => {
                Err(Invalid::new(field, format!("Choose a file of at most {FILE_MEGABYTES_MAX} MB.")))
            }
        }
    }
}

/// Only somebody who is signed in may send a file.
pub(super) async fn read(visit: &Visit, request: Request) -> Result<(Fields, Upload), Response> {
    let media_type = request.headers().get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let Some(boundary) =
        media_type.and_then(|text| multer::parse_boundary(text).ok()).filter(|_| visit.user().is_ok())
    else {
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
        let (name, is_file) = (part.name().unwrap_or_default().to_owned(), part.file_name().is_some());
        let bytes = part.bytes().await?;
        text_bytes += 1 + name.len() + if is_file { 0 } else { bytes.len() };
        match bytes.len() {
            _ if text_bytes > FORM_BYTES_MAX => return Err(multer::Error::IncompleteStream),
            _ if !is_file => fields.0.push((name, String::from_utf8_lossy(&bytes).into_owned())),
            0 => {}
            1..=FILE_BYTES_MAX => upload = Upload::File(bytes),
            _ => upload = Upload::TooLarge,
        }
    }
    Ok((fields, upload))
}
