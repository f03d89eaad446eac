//! The acting parties, and the way from a use case to [`billfold_domain::access::sight`].
//!
//! Only this crate can make one of these types, so holding one proves a sign-in or a valid key.

use std::ops::Deref;

use billfold_domain::{
    access::{self, Action, Actor, Object, Sight, Tie},
    id::{PartnerId, PersonId},
    partners::TeamRole,
    people::Role,
};
use jiff::Timestamp;

use crate::{
    Error, Result,
    bonds::{self, Bond},
    db::Conn,
    partners::Partner,
    people::Person,
};

macro_rules! party {
    ($($(#[$meta:meta])* $party:ident($inner:ty);)+) => {$(
        $(#[$meta])*
        #[derive(Clone, Debug)]
        pub struct $party(pub(crate) $inner);

        impl Deref for $party {
            type Target = $inner;

            fn deref(&self) -> &$inner {
                &self.0
            }
        }
    )+};
}

party! {

/// A signed-in person with a wallet.
Consumer(Person);
Admin(Person);
}

/// An approved partner, acting through an API key or a member of its staff.
#[derive(Clone, Debug)]
pub struct Merchant {
    pub(crate) partner: Partner,
    pub(crate) role: TeamRole,
    pub(crate) staff: Option<PersonId>,
}

impl Deref for Merchant {
    type Target = Partner;

    fn deref(&self) -> &Partner {
        &self.partner
    }
}

/// Anyone who is signed in.
#[derive(Clone, Debug)]
pub struct User {
    pub(crate) person: Person,
    pub(crate) signed_in_at: Timestamp,
}

impl Deref for User {
    type Target = Person;

    fn deref(&self) -> &Person {
        &self.person
    }
}

impl User {
    pub fn consumer(&self) -> Result<Consumer> {
        (self.role == Role::Consumer).then(|| Consumer(self.person.clone())).ok_or(Error::NotFound)
    }

    /// Every admin use case is on the one object, `Operations`, so it is checked once, here.
    pub fn admin(&self) -> Result<Admin> {
        let actor = match (self.role, self.job) {
            (Role::Admin, _) => Actor::Admin,
            (_, Some((partner, role))) => Actor::Partner(partner, role),
            (_, None) => Actor::Consumer(self.id),
        };
        Access::alone(actor).require(Action::Manage, Object::Operations)?;
        Ok(Admin(self.person.clone()))
    }
}

impl Merchant {
    pub(crate) fn access(&self) -> Access {
        Access::alone(Actor::Partner(self.id, self.role))
    }

    pub fn role(&self) -> TeamRole {
        self.role
    }

    /// Fails unless this role may manage that side of its own partner, such as `Object::Team`.
    pub(crate) fn require(&self, side: fn(PartnerId) -> Object<'static>) -> Result<()> {
        self.access().require(Action::Manage, side(self.id)).map(drop)
    }
}

/// An actor with their active bonds.
pub(crate) struct Access {
    actor: Actor,
    pub(crate) bonds: Vec<Bond>,
}

impl Access {
    fn alone(actor: Actor) -> Self {
        Self { actor, bonds: Vec::new() }
    }

    /// For questions that no bond can change the answer to.
    pub(crate) fn own(person: PersonId) -> Self {
        Self::alone(Actor::Consumer(person))
    }

    pub(crate) async fn of(conn: &mut Conn, person: PersonId, now: Timestamp) -> Result<Self> {
        Ok(Self { actor: Actor::Consumer(person), bonds: bonds::active(conn, person, now).await? })
    }

    pub(crate) fn ties(&self) -> Vec<Tie<'_>> {
        let Actor::Consumer(me) = self.actor else { return Vec::new() };
        self.bonds.iter().filter_map(|bond| bond.tie(me)).collect()
    }

    /// The people at the other ends of the actor's bonds.
    pub(crate) fn others(&self) -> Vec<PersonId> {
        self.ties().iter().map(|tie| tie.other).collect()
    }

    pub(crate) fn sight(&self, action: Action, object: Object<'_>) -> Sight {
        access::sight(self.actor, &self.ties(), action, object)
    }

    /// Somebody else's object looks the same as one that does not exist.
    pub(crate) fn require(&self, action: Action, object: Object<'_>) -> Result<Sight> {
        Some(self.sight(action, object)).filter(|sight| *sight >= Sight::Masked).ok_or(Error::NotFound)
    }
}
