//! The messages of Galileo's Auth API (version 3) and its settlement events.
//!
//! Any field may be null, blank, padded, or a number where a string is documented. Numbers are read
//! from their text, never through a float.

use std::collections::BTreeMap;

use billfold_domain::{
    categories::Mcc,
    countries::Country,
    devices::Expiry,
    input::{self, Invalid, NAME_CHARS_MAX},
    issuing::{
        controls::MERCHANT_ID_CHARS_MAX,
        network::{Acceptor, Answer, Code, Message, MessageKind, Proof, Subject},
        screening::Activity,
    },
    money::{Currency, Money},
    spend::Channel,
};
use serde_json::value::{RawValue, to_raw_value};

const ID_CHARS_MAX: usize = 64;

#[derive(Default)]
struct Object(BTreeMap<String, Box<RawValue>>);

impl Object {
    fn parse(bytes: &[u8]) -> Result<Self, Invalid> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        serde_json::from_slice(bytes).map(Self).map_err(|error| Invalid::new("body", error))
    }

    fn parse_or_form(bytes: &[u8]) -> Result<Self, Invalid> {
        if bytes.iter().find(|b| b.is_ascii_graphic()) == Some(&b'{') {
            return Self::parse(bytes);
        }
        let field = |(name, value): (std::borrow::Cow<'_, str>, _)| {
            Some((name.into_owned(), to_raw_value(&value).ok()?))
        };
        Ok(Self(form_urlencoded::parse(bytes.trim_ascii()).filter_map(field).collect()))
    }

    fn child(&self, name: &str) -> Self {
        self.0.get(name).and_then(|raw| Self::parse(raw.get().as_bytes()).ok()).unwrap_or_default()
    }

    /// Empty if the field says nothing.
    fn text(&self, name: &str) -> String {
        let raw = self.0.get(name).map(|raw| raw.get()).filter(|raw| *raw != "null").unwrap_or_default();
        serde_json::from_str::<String>(raw).as_deref().unwrap_or(raw).trim().to_owned()
    }

    fn word(&self, name: &str) -> String {
        self.text(name).to_lowercase()
    }

    fn flag(&self, name: &str) -> bool {
        matches!(&*self.word(name), "true" | "y" | "1")
    }

    /// Zero stands for none.
    fn id(&self, name: &str) -> Result<Option<String>, Invalid> {
        Ok(input::optional_line(name, &self.text(name), ID_CHARS_MAX)?.filter(|id| id != "0"))
    }

    fn required_id(&self, name: &str) -> Result<String, Invalid> {
        self.id(name)?.ok_or_else(|| Invalid::new(name, "This field is required."))
    }

    /// Without its sign.
    fn amount(&self, name: &str, currency: Currency) -> Result<Option<Money>, Invalid> {
        let text = self.text(name);
        let read = || Money::from_decimal(text.strip_prefix(['-', '+']).unwrap_or(&text), currency);
        let unreadable = || Invalid::new(name, format!("This is not an exact amount of {currency}."));
        (!text.is_empty()).then(|| read().ok_or_else(unreadable)).transpose()
    }

    fn mcc(&self) -> Mcc {
        format!("{:0>4}", self.text("mcc")).parse().unwrap_or(Mcc::UNKNOWN)
    }

    fn acceptor(&self, id: &str, name: &str) -> Acceptor {
        let name = Some(input::tidied(&self.text(name), NAME_CHARS_MAX)).filter(|name| !name.is_empty());
        let name = name.unwrap_or_else(|| "Card payment".to_owned());
        let id = Some(self.text(id)).filter(|id| !id.is_empty()).unwrap_or_else(|| name.clone());
        Acceptor { id: input::tidied(&id, MERCHANT_ID_CHARS_MAX).to_uppercase(), name }
    }

    fn proof(&self, names: &[&str]) -> Proof {
        let says = |letters: &[&str]| names.iter().any(|name| letters.contains(&&*self.word(name)));
        let meanings: [(&[&str], _); 3] =
            [(&["l", "b", "e"], Proof::Locked), (&["f", "m"], Proof::Failed), (&["y"], Proof::Passed)];
        meanings.into_iter().find(|(letters, _)| says(letters)).map_or(Proof::Absent, |(_, proof)| proof)
    }
}

fn activity(mcc: Mcc) -> Activity {
    match &*mcc.to_string() {
        "6011" => Activity::Atm,
        "6010" => Activity::CashAdvance,
        "4829" | "6540" => Activity::Transfer,
        _ => Activity::Purchase,
    }
}

/// A request to `/Authorization`, for a programme in `currency`.
pub fn authorization(bytes: &[u8], currency: Currency) -> Result<Message, Invalid> {
    let body = Object::parse(bytes)?;
    let [account, amounts, merchant, results, token] =
        ["account", "amounts", "merchant", "validation_results", "billfold_token"]
            .map(|name| body.child(name));
    let kind = match &*body.word("auth_type") {
        "auth" => MessageKind::Authorization,
        "advice" => MessageKind::Advice,
        "reversal" => MessageKind::Reversal,
        _ => return Err(Invalid::new("auth_type", "Use `Auth`, `Advice` or `Reversal`.")),
    };
    let subject = match &*body.word("transaction_type") {
        "atm" => Subject::Debit(Activity::Atm),
        "cash advance" => Subject::Debit(Activity::CashAdvance),
        "merchant credit" | "payment" => Subject::Credit,
        "balance inquiry" => Subject::Inquiry,
        "tokenization" => Subject::Tokenization,
        _ => Subject::Debit(activity(body.mcc())),
    };
    let stated = amounts.text("currency");
    if !stated.is_empty() && stated.parse() != Ok(currency.number()) && stated.parse() != Ok(currency) {
        return Err(Invalid::new("currency", format!("This programme’s cards are in {currency}.")));
    }
    let amount = match (amounts.amount("trans_amount", currency)?, subject) {
        (_, Subject::Inquiry | Subject::Tokenization) => Money::new(0, currency),
        (amount, _) => amount.ok_or_else(|| Invalid::new("trans_amount", "This field is required."))?,
    };
    let is_remote = matches!(&*body.word("entry_type"), "card not present" | "manual");
    let expiry = account.text("expiration_date");
    Ok(Message {
        kind,
        subject,
        auth_id: body.required_id("auth_id")?,
        original: body.id("original_id")?,
        serial: String::new(),
        card: account.required_id("cad")?,
        expiry: expiry
            .split_at_checked(2)
            .and_then(|(year, month)| Expiry::parse(&format!("{month}/{year}")).ok()),
        amount,
        cashback: amounts.amount("cashback_amount", currency)?.map_or(0, |cash| cash.minor.min(amount.minor)),
        allows_partial: body.flag("partial_supported"),
        code: format!("{:0>2}", body.text("response_code"))
            .parse()
            .map_err(|bad| Invalid::new("response_code", bad))?,
        acceptor: merchant.acceptor("merchant_id", "merchant_description"),
        mcc: body.mcc(),
        country: merchant.text("merchant_country").parse().ok().and_then(Country::from_number),
        is_international: body.flag("international"),
        channel: if is_remote { Channel::Online } else { Channel::InPerson },
        pin: results.proof(&["pin", "offline_pin"]),
        security_code: results.proof(&["cvv1", "cvv2", "cvv3"]),
        address: match &*results.word("avs_result") {
            "y" => Proof::Passed,
            "n" => Proof::Failed,
            _ => Proof::Absent,
        },
        wallet: body.id("token_type")?,
        token: token.id("id")?.map(|id| (id, token.text("cryptogram"))),
    })
}

/// An event's token, where it comes in the body.
pub fn event_token(bytes: &[u8]) -> Option<String> {
    Some(Object::parse_or_form(bytes).ok()?.text("jwt")).filter(|token| !token.is_empty())
}

/// An event sent to `/Settlement`, as JSON or as a form. `None` if it is of another type.
pub fn settlement(bytes: &[u8], currency: Currency) -> Result<Option<Message>, Invalid> {
    let body = Object::parse_or_form(bytes)?;
    match &*body.word("type") {
        "setl" => {}
        "" => return Err(Invalid::new("type", "This field is required.")),
        _ => return Ok(None),
    }
    let acceptor = body.acceptor("merchant_number", "merchant_name");
    let is_credit = body.word("otype") == "z" || body.text("sign_amount") == "+";
    Ok(Some(Message {
        kind: MessageKind::Settlement,
        subject: if is_credit { Subject::Credit } else { Subject::Debit(activity(body.mcc())) },
        // A forced post may have no authorization to name.
        auth_id: body.id("auth_id")?.map_or_else(
            || body.required_id("timestamp").map(|time| format!("{time} {}", acceptor.id)),
            Ok,
        )?,
        original: body.id("original_auth_id")?,
        serial: body.id("multi_number")?.unwrap_or_default(),
        card: body.required_id("cad")?,
        expiry: None,
        amount: body
            .amount("amount", currency)?
            .ok_or_else(|| Invalid::new("amount", "This field is required."))?,
        cashback: 0,
        allows_partial: false,
        code: Code::APPROVED,
        acceptor,
        mcc: body.mcc(),
        country: None,
        is_international: false,
        channel: Channel::InPerson,
        pin: Proof::Absent,
        security_code: Proof::Absent,
        address: Proof::Absent,
        wallet: None,
        token: None,
    }))
}

/// The same request, with another `response_code` and without a token's cryptogram.
pub fn relayed(bytes: &[u8], code: Code) -> Option<Vec<u8>> {
    let Object(mut fields) = Object::parse(bytes).ok()?;
    fields.remove("billfold_token");
    fields.insert("response_code".to_owned(), to_raw_value(&code).ok()?);
    serde_json::to_vec(&fields).ok()
}

/// The reply to an authorization, with amounts as exact numbers.
pub fn reply(answer: Answer) -> String {
    let field = |name: &str, money: Option<Money>| {
        money.map(|money| format!(r#","{name}":{}"#, money.decimal())).unwrap_or_default()
    };
    format!(
        r#"{{"response_code":"{}"{}{}}}"#,
        answer.code,
        field("partial_amount", answer.partial),
        field("available_balance", answer.balance)
    )
}

/// The code and any partial amount in somebody else's reply.
pub fn read_reply(bytes: &[u8], currency: Currency) -> Option<Answer> {
    let body = Object::parse(bytes).ok()?;
    let code: Code = body.text("response_code").parse().ok()?;
    let partial = body
        .amount("partial_amount", currency)
        .ok()?
        .filter(|money| money.minor > 0 && code == Code::PARTIAL);
    (code != Code::PARTIAL || partial.is_some()).then(|| Answer { partial, ..code.into() })
}
