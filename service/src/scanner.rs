//! One scanner for every kind of code.

pub use billfold_formats::codes::Code;
use billfold_formats::{codes, pictures::Scan};
use jiff::SignedDuration;

use crate::{Consumer, Error, Result, Service, throttle::Throttle};

const FRAMES_PER_HOUR_MAX: i64 = 1200;

/// What the QR code or barcode in a picture says, if it has one. The picture is not kept.
pub async fn code_in(service: &Service, me: &Consumer, picture: Vec<u8>) -> Result<Option<String>> {
    Throttle::new("scan a frame", me.id, FRAMES_PER_HOUR_MAX, SignedDuration::from_hours(1))
        .attempt(service)
        .await?;
    service
        .0
        .heavy_work
        .run(move || Scan::of(&picture).map(|scan| scan.code()))
        .await?
        .map_err(|cause| Error::invalid("file", cause))
}

/// It looks nothing up: the page that a code leads to checks who may see it.
pub fn recognise(service: &Service, text: &str) -> Result<Code> {
    codes::recognise(text, service.public_url()).map_err(|cause| Error::invalid("code", cause))
}
