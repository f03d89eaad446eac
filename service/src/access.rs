//! The acting parties, and the way from a use case to [`billfold_domain::access::sight`].
//!
//! Only this crate can make one of these types, so holding one proves a sign-in or a valid key.

use std::ops::Deref;

use billfold_domain::{
    access::{self, Action, Actor, Object, Sight, Tie},
    id::{PartnerId, PersonId, SessionId},
    partners::TeamRole,
    people::{AdminRole, Role},
};
use jiff::Timestamp;

use crate::{
    Error, Result,
    bonds::{self, Bond},
    db::Conn,
    partners::Partner,
    people::Person,
};

/// Anyone who is signed in.
#[derive(Clone, Debug)]
pub struct User {
    pub(crate) person: Person,
    pub(crate) signed_in_at: Timestamp,
    pub(crate) assurance: Assurance,
    /// An admin who may do nothing until they have one.
    pub(crate) lacks_second_factor: bool,
}

/// How sure we are of who is acting, as of their request. The default, for a script, is not very.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Assurance {
    pub(crate) session: Option<SessionId>,
    /// They have proved who they are in the last few minutes.
    pub(crate) is_fresh: bool,
    pub(crate) is_new_browser: bool,
}

impl Assurance {
    pub(crate) fn require_fresh(self) -> Result<()> {
        self.is_fresh.then_some(()).ok_or(Error::Unconfirmed)
    }
}

/// A person with a wallet.
#[derive(Clone, Debug)]
pub struct Consumer {
    pub(crate) person: Person,
    pub(crate) assurance: Assurance,
}

#[derive(Clone, Debug)]
pub struct Admin {
    person: Person,
    role: AdminRole,
    pub(crate) assurance: Assurance,
}

/// An approved partner, acting through an API key or a member of its staff.
#[derive(Clone, Debug)]
pub struct Merchant {
    pub(crate) partner: Partner,
    pub(crate) role: TeamRole,
    pub(crate) staff: Option<PersonId>,
}

macro_rules! derefs {
    ($($party:ty => $field:ident: $inner:ty),+) => {$(
        impl Deref for $party {
            type Target = $inner;

            fn deref(&self) -> &$inner {
                &self.$field
            }
        }
    )+};
}
derefs!(User => person: Person, Consumer => person: Person, Admin => person: Person, Merchant => partner: Partner);

impl User {
    pub fn consumer(&self) -> Result<Consumer> {
        (self.role == Role::Consumer)
            .then(|| Consumer { person: self.person.clone(), assurance: self.assurance })
            .ok_or(Error::NotFound)
    }

    /// Every admin may view all of the service's operations. A use case that changes them asks again.
    pub fn admin(&self) -> Result<Admin> {
        let role = self.admin_role.ok_or(Error::NotFound)?;
        Access::alone(Actor::Admin(role)).require(Action::View, Object::Operations)?;
        if self.lacks_second_factor {
            return Err(Error::NeedsSecondFactor);
        }
        Ok(Admin { person: self.person.clone(), role, assurance: self.assurance })
    }

    /// Whether a sensitive step would go ahead without their confirming who they are.
    pub fn is_fresh(&self) -> bool {
        self.assurance.is_fresh
    }
}

impl Admin {
    /// Fails unless this role may manage `Object::Operations` or `Object::Casework`.
    pub(crate) fn require(&self, object: Object<'_>) -> Result<()> {
        Access::alone(Actor::Admin(self.role)).require(Action::Manage, object).map(drop)
    }

    pub fn may_operate(&self) -> bool {
        self.require(Object::Operations).is_ok()
    }

    pub fn may_help(&self) -> bool {
        self.require(Object::Casework).is_ok()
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
