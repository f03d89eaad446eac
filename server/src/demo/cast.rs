//! Makes people and merchants through the same use cases as the console.

use std::net::{IpAddr, Ipv4Addr};

use anyhow::{Context, Result};
use billfold_domain::{
    locale::Locale,
    money::Currency,
    partners::TeamRole,
    people::{Email, Profile},
};
use billfold_service::{
    Admin, Consumer, Merchant, Service, User,
    partners::{self, NewPartner, keys},
    people::{
        self, SignUp,
        enrolments::{self, Seat},
    },
};
use jiff::tz::TimeZone;
use secrecy::SecretString;

pub const PASSWORD: &str = "billfold-demo";
pub const ZONE: &str = "America/New_York";
pub const ADMIN: (&str, &str) = ("Noor Haddad", "admin@example.com");
pub const LOCAL: IpAddr = IpAddr::V4(Ipv4Addr::LOCALHOST);

pub fn sign_up(name: &str, email: &str) -> Result<SignUp> {
    let profile = Profile {
        name: name.into(),
        zone: TimeZone::get(ZONE)?,
        locale: Locale::EnUs,
        currency: Currency::USD,
    };
    Ok(SignUp { email: Email::parse(email)?, password: PASSWORD.into(), profile })
}

/// `None` if the database has an admin already.
pub async fn first_admin(service: &Service) -> Result<Option<Admin>> {
    let Some(token) = enrolments::first_admin(service).await? else { return Ok(None) };
    Ok(Some(enrolments::redeem(service, &token, sign_up(ADMIN.0, ADMIN.1)?, LOCAL).await?.user.admin()?))
}

pub async fn consumer(service: &Service, (name, email): (&str, &str)) -> Result<Consumer> {
    let session = people::sign_up(service, sign_up(name, email)?, LOCAL).await?;
    Ok(session.context("sign-up waits for a mail")?.user.consumer()?)
}

pub async fn seated(
    service: &Service,
    admin: &Admin,
    seat: Seat,
    (name, email): (&str, &str),
) -> Result<User> {
    let token = enrolments::invite(service, admin, seat).await?;
    Ok(enrolments::redeem(service, &token, sign_up(name, email)?, LOCAL).await?.user)
}

pub struct Shop {
    pub merchant: Merchant,
    /// The same, as its own server rather than a member of staff.
    pub till: Merchant,
    pub api_key: SecretString,
}

/// A merchant with one member of staff and one key.
pub async fn shop(
    service: &Service,
    admin: &Admin,
    partner: NewPartner,
    staff_name: &str,
    staff_email: &str,
) -> Result<Shop> {
    let partner = partners::create(service, admin, partner).await?;
    let staff =
        seated(service, admin, Seat::Staff(partner, TeamRole::Owner), (staff_name, staff_email)).await?;
    let merchant = partners::employer(service, &staff).await?;
    let api_key = keys::create(service, &merchant, "Shop server").await?;
    Ok(Shop { till: keys::authenticate(service, &api_key).await?, merchant, api_key })
}
