//! A business applies to be a partner, and an admin decides.

use std::net::IpAddr;

use billfold_domain::{
    connections::Permission,
    id::PartnerId,
    input::{self, NOTE_CHARS_MAX},
    partners::{FeeRate, TeamRole},
    people::Role,
};

use super::{NewPartner, Partner, Status};
use crate::{
    Admin, Error, Result, Service, User,
    db::{Json, Row},
    notifications::{self, About},
    people::{
        self, Person, Session, SignUp,
        accounts::{self, NewPerson},
    },
};

const LISTED_MAX: u32 = 100;

#[derive(Clone, Debug)]
pub struct Apply {
    pub partner: NewPartner,
    pub permissions: Vec<Permission>,
    /// What it sells, and why it needs them.
    pub pitch: String,
    /// Becomes its owner.
    pub applicant: SignUp,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Application {
    pub partner: Partner,
    pub pitch: String,
    /// What the admin said in rejecting it.
    pub verdict: String,
    pub applicant: Option<Person>,
}

impl Application {
    fn from_row(row: &Row) -> Result<Self> {
        Ok(Self {
            partner: Partner::from_row(row)?,
            pitch: row.get("pitch")?,
            verdict: row.get("verdict")?,
            applicant: None,
        })
    }
}

/// The applicant is signed in, and can do nothing but wait until it is approved.
pub async fn apply(service: &Service, apply: Apply, from: IpAddr) -> Result<Session> {
    let pitch = input::line("pitch", &apply.pitch, NOTE_CHARS_MAX)?;
    let person = NewPerson::from_sign_up(service, apply.applicant, from).await?;
    let mut tx = service.begin().await?;
    let id = super::insert(&mut tx, &apply.partner, Status::Applied, &apply.permissions, &pitch)?;
    let person = accounts::insert(
        &mut tx,
        NewPerson { role: Role::PartnerStaff, job: Some((id, TeamRole::Owner)), ..person },
    )
    .await?;
    let session = people::start_session(&mut tx, person);
    tx.commit().await.map(|()| session)
}

/// That of the user's partner, whatever became of it.
pub async fn own(service: &Service, user: &User) -> Result<Application> {
    let (partner, _) = user.job.ok_or(Error::NotFound)?;
    service
        .read()
        .await?
        .one(sql!("SELECT * FROM partners WHERE id = $1", partner), Application::from_row)
        .await
}

/// Oldest first.
pub async fn waiting(service: &Service, _admin: &Admin) -> Result<Vec<Application>> {
    let mut conn = service.read().await?;
    let query = sql!("SELECT * FROM partners WHERE status = 'applied' ORDER BY id LIMIT $1", LISTED_MAX);
    let mut applications = conn.all(query, Application::from_row).await?;
    let ids: Vec<_> = applications.iter().map(|application| application.partner.id).collect();
    let staff = people::staff_of(&mut conn, &ids).await?;
    for application in &mut applications {
        application.applicant = staff
            .iter()
            .find(|person| person.job.is_some_and(|job| job.0 == application.partner.id))
            .cloned();
    }
    Ok(applications)
}

#[derive(Clone, Debug)]
pub enum Verdict {
    /// The category is the admin's to set, as people's rules rely on it.
    Approve {
        mcc: billfold_domain::categories::Mcc,
        permissions: Vec<Permission>,
        fee: FeeRate,
    },
    Reject {
        reason: String,
    },
}

pub async fn decide(service: &Service, _admin: &Admin, id: PartnerId, verdict: Verdict) -> Result<()> {
    let mut tx = service.begin().await?;
    let name = super::get(&mut tx, id).await?.name;
    let (query, message) = match verdict {
        Verdict::Approve { mcc, permissions, fee } => (
            sql!(
                "UPDATE partners SET status = 'approved', mcc = $2, permissions = $3, fee_basis_points = $4 WHERE id = $1 AND status = 'applied'",
                id,
                mcc,
                Json(permissions),
                fee,
            ),
            format!("{name} is approved as a partner."),
        ),
        Verdict::Reject { reason } => (
            sql!(
                "UPDATE partners SET status = 'rejected', verdict = $2 WHERE id = $1 AND status = 'applied'",
                id,
                input::line("reason", &reason, NOTE_CHARS_MAX)?,
            ),
            format!("The application for {name} was turned down."),
        ),
    };
    if tx.execute(query).await? == 0 {
        return Err(Error::conflict("This application has been decided already."));
    }
    for address in people::staff_of(&mut tx, &[id]).await?.iter().filter_map(Person::email) {
        notifications::send(
            &mut tx,
            &address,
            &message,
            About::PartnerConsole,
            "You applied with this address.",
        );
    }
    tx.commit().await
}
