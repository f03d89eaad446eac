//! Changing an active bond.

use billfold_domain::{
    access::Action,
    bonds::{Grant, Kind, Shown, Side},
    id::BondId,
    rules::{Conditions, Origin, Outcome, Terms},
};

use super::{Bond, end, record};
use crate::{
    Consumer, Error, Result, Service,
    approvals::Answer,
    notifications::{About, Topic, notify},
    rules,
    tx::Tx,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Changed {
    AtOnce,
    /// Whatever takes something away has been applied. The rest waits for the member.
    AwaitingConsent,
}

/// The grantor changes the terms. Anything wider needs the member's fresh consent.
pub async fn change(service: &Service, me: &Consumer, id: BondId, next: Grant) -> Result<Changed> {
    let mut tx = service.begin().await?;
    let mut bond = Bond::lock_active(&mut tx, me, Action::Govern, id).await?;
    let (next, member) = (record::checked_grant(&mut tx, me, next).await?, bond.pair()?.1);
    if bond.grant.kind == Kind::Family && next.kind != Kind::Family {
        return Err(Error::invalid("kind", "To stop being a parent, end this bond and start another."));
    }

    let (changed, message) = if bond.grant.is_widened_by(&next) {
        me.assurance.require_fresh()?;
        let narrowed = bond.grant.narrowed_by(&next);
        bond.proposed = Some(next);
        bond.apply(&mut tx, narrowed).await?;
        (Changed::AwaitingConsent, "asks you to agree to new terms for your bond")
    } else {
        bond.proposed = None;
        bond.apply(&mut tx, next).await?;
        (Changed::AtOnce, "changed the terms of your bond")
    };
    notify(&mut tx, member, Topic::Bonds, About::Bond(id), |_| format!("{} {message}.", me.first_name()))
        .await?;
    tx.commit().await?;
    Ok(changed)
}

/// The member answers the proposal that they saw at `revision`.
pub async fn answer_change(
    service: &Service,
    me: &Consumer,
    id: BondId,
    revision: i64,
    answer: Answer,
) -> Result<()> {
    let mut tx = service.begin().await?;
    record::lock_family_tree(&mut tx).await?;
    let mut bond = Bond::lock_active(&mut tx, me, Action::Manage, id).await?;
    let (grantor, member) = bond.pair()?;
    if member != me.id {
        return Err(Error::NotFound);
    }
    let Some(proposed) = bond.proposed.take().filter(|_| bond.revision == revision) else {
        return Err(Error::conflict("The terms have changed since you read them. Read them again."));
    };
    let verb = if answer == Answer::Approve {
        me.assurance.require_fresh()?;
        let grant = proposed.checked(tx.now()).map_err(|_| Error::conflict("These terms have run out."))?;
        Bond { grant: grant.clone(), ..bond.clone() }.require_sound(&mut tx).await?;
        if grant.kind != bond.grant.kind {
            // A bond of a new kind begins now, so that it shows nothing from the time before.
            bond.began_at = Some(tx.now());
        }
        bond.apply(&mut tx, grant).await?;
        "agreed to"
    } else {
        bond.save(&mut tx, None);
        "declined"
    };
    notify(&mut tx, grantor, Topic::Bonds, About::Bond(id), |_| {
        format!("{} {verb} the new terms.", me.first_name())
    })
    .await?;
    tx.commit().await
}

impl Bond {
    async fn apply(&mut self, tx: &mut Tx<'_>, grant: Grant) -> Result<()> {
        let before = std::mem::replace(&mut self.grant, grant);
        let taken_back: Vec<_> =
            before.loans.iter().map(|loan| loan.device).filter(|&device| !self.grant.lends(device)).collect();
        let member = self.pair()?.1;
        end::decline_pending(tx, &[member], |_, payment| taken_back.contains(&payment.spend.device)).await?;
        self.save(tx, None);
        rules::follow_bond(tx, rules::bond_placement(self)).await?;
        self.enforce_total(tx).await
    }
}

/// Either peer decides alone what the other sees of them.
pub async fn set_shown(service: &Service, me: &Consumer, id: BondId, shown: Shown) -> Result<()> {
    let mut tx = service.begin().await?;
    let mut bond = Bond::lock_active(&mut tx, me, Action::Manage, id).await?;
    match (bond.grant.kind, bond.side_of(me.id)) {
        (Kind::Peer, Some(Side::Grantor)) => {
            for grant in std::iter::once(&mut bond.grant).chain(&mut bond.proposed) {
                grant.grantor_shows = shown;
            }
        }
        (Kind::Peer, _) => bond.grant.member_shows = shown,
        _ => return Err(Error::NotFound),
    }
    bond.save(&mut tx, None);
    tx.commit().await
}

/// A parent stops, or lets resume, all of a child's spending on every device.
pub async fn set_frozen(service: &Service, me: &Consumer, id: BondId, frozen: bool) -> Result<()> {
    let mut tx = service.begin().await?;
    let (bond, child) = record::lock_governed(&mut tx, me, id).await?;
    let terms = frozen.then(|| Terms::when(Conditions::default(), Outcome::Decline));
    rules::set_managed(&mut tx, me, rules::bond_placement(&bond), Origin::Freeze, terms).await?;
    let verb = if frozen { "froze" } else { "unfroze" };
    notify(&mut tx, child, Topic::Bonds, About::Bond(id), |_| {
        format!("{} {verb} your spending.", me.first_name())
    })
    .await?;
    tx.commit().await
}
