//! Reading a receipt from a photo, a PDF, an e-mail or a code. What is read is a draft until the person has checked it.

use billfold_domain::{id::ReceiptId, locale::Locale, money::Currency};
use billfold_formats::{
    pictures::{BadPicture, Scan},
    receipts::{
        Reading,
        codes::{self, Code},
        orders, printed,
    },
    statements::DateOrder,
};
use jiff::SignedDuration;

use super::{FileKind, Receipt, merchant, tools};
use crate::{Consumer, Error, Result, Service, db::like, files, throttle::Throttle};

const UPLOADS_PER_HOUR_MAX: i64 = 120;

enum Upload {
    /// As a JPEG, with what its QR code says.
    Photo(Vec<u8>, Option<Code>),
    Pdf(Vec<u8>),
    Order(orders::Order),
}

fn open(bytes: Vec<u8>, currency: Currency) -> Result<Upload> {
    if bytes.starts_with(b"%PDF-") {
        return Ok(Upload::Pdf(bytes));
    }
    match Scan::of(&bytes).and_then(|scan| Ok((scan.jpeg()?, scan.code()))) {
        Ok((jpeg, code)) => Ok(Upload::Photo(jpeg, code.and_then(|text| codes::read(&text).ok()))),
        Err(BadPicture::Unknown) => {
            orders::read(&bytes, currency).map(Upload::Order).map_err(|cause| Error::invalid("file", cause))
        }
        Err(cause) => Err(Error::invalid("file", cause)),
    }
}

fn read_printed(me: &Consumer, text: &str) -> Reading {
    printed::read(
        text,
        me.profile.currency,
        if me.profile.locale == Locale::EnUs { DateOrder::MonthFirst } else { DateOrder::DayFirst },
    )
}

async fn keep_draft(
    service: &Service,
    me: &Consumer,
    reading: Reading,
    text: String,
    file: Option<(FileKind, Vec<u8>)>,
) -> Result<ReceiptId> {
    let (mut tx, contents) = (service.begin().await?, reading.draft(me.today(service.now())));
    let mut receipt = Receipt::new(&tx, contents).give_to(&mut tx, me.id).await?;
    let new = &receipt.contents;
    let query = sql!(
        "SELECT * FROM receipts WHERE person_id = $1 AND contents LIKE $2 ESCAPE '!'",
        me.id,
        like(&new.date.to_string())
    );
    let known = if new.number.is_some() { tx.all(query, Receipt::from_row).await? } else { Vec::new() };
    let is_same = |old: &&Receipt| {
        (&old.contents.number, old.contents.date, old.contents.total) == (&new.number, new.date, new.total)
    };
    if let Some(same) = known.iter().find(is_same).filter(|same| file.is_none() || same.file.is_some()) {
        return tx.commit().await.map(|()| same.id);
    }
    (receipt.source_text, receipt.file) =
        (Some(text).filter(|text| !text.is_empty()), file.as_ref().map(|file| file.0));
    receipt.save(&mut tx);
    if let Some((_, bytes)) = file {
        files::put(&mut tx, me.id, receipt.id, &bytes).await?;
    }
    tx.commit().await.map(|()| receipt.id)
}

/// A receipt with the same number, day and total as one that the wallet has is that one.
pub async fn upload(service: &Service, me: &Consumer, bytes: Vec<u8>) -> Result<ReceiptId> {
    Throttle::new("upload a receipt", me.id, UPLOADS_PER_HOUR_MAX, SignedDuration::from_hours(1))
        .attempt(service)
        .await?;
    let currency = me.profile.currency;
    let (kind, bytes, fiscal) = match service.0.heavy_work.run(move || open(bytes, currency)).await?? {
        Upload::Photo(_, Some(Code::Billfold(at, id))) if at == service.public_url() => {
            return merchant::claim(service, me, id).await;
        }
        Upload::Photo(jpeg, Some(Code::Fiscal(reading))) => (FileKind::Photo, jpeg, Some(reading)),
        Upload::Photo(jpeg, _) => (FileKind::Photo, jpeg, None),
        Upload::Pdf(bytes) => (FileKind::Pdf, bytes, None),
        Upload::Order(orders::Order { reading, text, sent: (sender, day) }) => {
            let reading = reading.unwrap_or_else(|| Reading { merchant: None, ..read_printed(me, &text) });
            return keep_draft(
                service,
                me,
                Reading { merchant: reading.merchant.or(sender), date: reading.date.or(day), ..reading },
                text,
                None,
            )
            .await;
        }
    };
    let text = orders::tidy_text(&tools::text_of(service, kind, &bytes).await?);
    let printed = read_printed(me, &text);
    // A code is exact where it speaks, and has no lines.
    let reading = match fiscal {
        Some(code) => Reading { merchant: code.merchant.or(printed.merchant), lines: printed.lines, ..code },
        None => printed,
    };
    keep_draft(service, me, reading, text, Some((kind, bytes))).await
}

/// From what a QR code says.
pub async fn scan(service: &Service, me: &Consumer, text: &str) -> Result<ReceiptId> {
    match codes::read(text).map_err(|cause| Error::invalid("code", cause))? {
        Code::Billfold(at, id) if at == service.public_url() => merchant::claim(service, me, id).await,
        Code::Billfold(..) => Err(Error::invalid(
            "code",
            "This receipt is kept by another Billfold service. Open its link there.",
        )),
        Code::Fiscal(reading) => keep_draft(service, me, reading, String::new(), None).await,
    }
}
