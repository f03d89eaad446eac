//! Partners: the businesses that connect to wallets.

pub mod keys;

use billfold_domain::{
    categories::Mcc,
    countries::Country,
    id::PartnerId,
    input::{self, NAME_CHARS_MAX},
    money::Money,
    spend::Channel,
};
pub(crate) use keys::KeyRates;

use crate::{
    Admin, Consumer, Cursor, Error, Merchant, Paged, Result, Service, User,
    db::{Conn, Row},
    ledger,
    people::{self, Person},
};

const DIRECTORY_LENGTH_MAX: u32 = 500;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Partner {
    pub id: PartnerId,
    pub name: String,
    /// The operator sets these, so a merchant cannot slip past a rule by describing itself otherwise.
    pub mcc: Mcc,
    pub country: Country,
    /// For payments that do not say.
    pub channel: Channel,
}

impl Partner {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            name: row.get("name")?,
            mcc: row.get("mcc")?,
            country: row.get("country")?,
            channel: row.get("channel")?,
        })
    }
}

#[derive(Clone, Debug)]
pub struct NewPartner {
    pub name: String,
    pub mcc: Mcc,
    pub country: Country,
    pub channel: Channel,
}

pub(crate) async fn get(conn: &mut Conn, id: PartnerId) -> Result<Partner> {
    conn.one(sql!("SELECT * FROM partners WHERE id = $1", id), Partner::from_row).await
}

pub(crate) async fn several(
    conn: &mut Conn,
    ids: impl IntoIterator<Item = PartnerId>,
) -> Result<Vec<Partner>> {
    conn.all(sql!("SELECT * FROM partners WHERE id IN ($list) ORDER BY id").list(ids), Partner::from_row)
        .await
}

pub(crate) async fn count(conn: &mut Conn) -> Result<i64> {
    conn.count(sql!("SELECT COUNT(*) AS count FROM partners")).await
}

pub async fn create(service: &Service, _admin: &Admin, partner: NewPartner) -> Result<PartnerId> {
    let name = input::line("name", &partner.name, NAME_CHARS_MAX)?;
    let mut tx = service.begin().await?;
    let (id, now) = (tx.new_id(), tx.now());
    tx.defer(sql!(
        "INSERT INTO partners (id, name, mcc, country, channel, created_at) VALUES ($1, $2, $3, $4, $5, $6)",
        id,
        name,
        partner.mcc,
        partner.country,
        partner.channel,
        now,
    ));
    tx.commit().await?;
    Ok(id)
}

/// The merchant that a member of staff acts for.
pub async fn employer(service: &Service, user: &User) -> Result<Merchant> {
    let partner = user.partner.ok_or(Error::NotFound)?;
    get(&mut service.read().await?, partner).await.map(Merchant)
}

/// The merchants that a person can connect to or name in a rule, by name.
pub async fn directory(service: &Service, _me: &Consumer) -> Result<Vec<Partner>> {
    let query = sql!("SELECT * FROM partners ORDER BY id LIMIT $1", DIRECTORY_LENGTH_MAX);
    let mut partners = service.read().await?.all(query, Partner::from_row).await?;
    partners.sort_by_cached_key(|partner| partner.name.to_lowercase());
    Ok(partners)
}

pub async fn list(service: &Service, _admin: &Admin, cursor: Cursor) -> Result<Paged<Partner>> {
    let query =
        sql!("SELECT * FROM partners WHERE id < $1 ORDER BY id DESC LIMIT $2", cursor.before, cursor.rows());
    Ok(cursor.page(service.read().await?.all(query, Partner::from_row).await?, |partner| partner.id))
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartnerFile {
    pub partner: Partner,
    pub owed: Vec<Money>,
    pub staff: Vec<Person>,
    pub keys: Vec<keys::ApiKey>,
}

pub async fn file(service: &Service, _admin: &Admin, id: PartnerId) -> Result<PartnerFile> {
    let mut conn = service.read().await?;
    Ok(PartnerFile {
        partner: get(&mut conn, id).await?,
        owed: ledger::owed_to(&mut conn, id).await?,
        staff: people::staff_of(&mut conn, id).await?,
        keys: keys::of(&mut conn, id).await?,
    })
}
