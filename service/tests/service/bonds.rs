use billfold_domain::{
    bonds::{Loan, Shown, Side, Status as BondStatus},
    devices::Art,
    people::Email,
};
use billfold_service::{
    activity::{self, Whose},
    approvals,
    bonds::{self, Changed, InvitationKey, Invite, NewChild},
    connections::{self, Connect},
    devices, payments,
    rules::{self, Target},
};

use crate::support::*;

fn invite(grant: Grant, email: Option<&str>) -> Invite {
    Invite {
        side: Side::Grantor,
        grant,
        name: "Theo".into(),
        email: email.map(|email| Email::parse(email).unwrap()),
        rules: usual_limits(),
    }
}

async fn status(world: &World, person: &Person, bond: BondId) -> BondStatus {
    bonds::detail(world, person, bond).await.unwrap().view.status
}

async fn seen_by(world: &World, viewer: &Person, person: &Person) -> usize {
    activity::list(world, viewer, Whose::Person(person.id), Cursor::first(50)).await.unwrap().items.len()
}

#[tokio::test]
async fn a_link_shows_what_is_granted_and_works_once() {
    let world = World::new().await;
    let [maya, theo, late] =
        [world.person("Maya", 0).await, world.person("Theo", 0).await, world.person("Late", 0).await];
    let key = bonds::invite(&world, &maya, invite(maya.lends(Kind::Family), None)).await.unwrap().key;

    let invitation = bonds::invitation(&world, &theo, &key).await.unwrap();
    assert_eq!((invitation.from.as_str(), invitation.grant.loans[0].name.as_str()), ("Maya", "Everyday"));
    assert_eq!(invitation.rules, usual_limits());
    assert_not_found(devices::view(&world, &theo, maya.device).await);
    assert!(bonds::answer_invitation(&world, &maya, &key, Answer::Approve).await.is_err());

    let bond = bonds::answer_invitation(&world, &theo, &key, Answer::Approve).await.unwrap();
    assert_not_found(bonds::answer_invitation(&world, &late, &key, Answer::Approve).await);
    assert_eq!(devices::view(&world, &theo, maya.device).await.unwrap().balance, None);
    let view = bonds::detail(&world, &theo, bond).await.unwrap().view;
    let rules: Vec<_> = view.rules.iter().map(|rule| (rule.sentence(), rule.is_editable())).collect();
    assert_eq!(
        rules,
        [("Limit me to $50 a week".into(), false), ("Ask Maya when I spend over $25".into(), false)]
    );
    assert_eq!(view.began_at, Some(world.now()));
}

#[tokio::test]
async fn a_mailed_invitation_is_for_its_address_alone() {
    let world = World::new().await;
    let (maya, other) = (world.person("Maya", 0).await, world.person("Other", 0).await);
    let invited = bonds::invite(&world, &maya, invite(Grant::new(Kind::Family), Some("Theo@example.com")))
        .await
        .unwrap();
    assert_eq!(world.scratch.sql("SELECT recipient FROM mail").await.unwrap(), ["theo@example.com"]);
    assert_not_found(bonds::answer_invitation(&world, &other, &invited.key, Answer::Approve).await);

    let theo = world.person("Theo Secret", 0).await;
    assert!(bonds::list(&world, &theo).await.unwrap()[0].is_incoming);
    bonds::answer_invitation(&world, &theo, &invited.key, Answer::Decline).await.unwrap();
    let view = bonds::detail(&world, &maya, invited.bond).await.unwrap().view;
    assert_eq!((view.status, view.other_name.as_str()), (BondStatus::Declined, "Theo"));
}

#[tokio::test]
async fn an_id_does_not_open_an_invitation_that_went_by_link() {
    let world = World::new().await;
    let (maya, theo) = (world.person("Maya", 0).await, world.person("Theo", 0).await);
    let bond = bonds::invite(&world, &maya, invite(maya.lends(Kind::Family), None)).await.unwrap().bond;
    assert_not_found(bonds::invitation(&world, &theo, &InvitationKey::Addressed(bond)).await);
}

#[tokio::test]
async fn an_invitation_expires_or_is_withdrawn() {
    let world = World::new().await;
    let (maya, theo) = (world.person("Maya", 0).await, world.person("Theo", 0).await);
    let new = async || bonds::invite(&world, &maya, invite(Grant::new(Kind::Peer), None)).await.unwrap();
    let (stale, withdrawn) = (new().await, new().await);
    bonds::end(&world, &maya, withdrawn.bond).await.unwrap();
    assert_eq!(
        refusal(bonds::answer_invitation(&world, &theo, &withdrawn.key, Answer::Approve).await),
        "This invitation is no longer open."
    );

    world.clock.advance(hours(7 * 24));
    assert_eq!(
        refusal(bonds::answer_invitation(&world, &theo, &stale.key, Answer::Approve).await),
        "This invitation is no longer open."
    );
    world.pass(hours(0)).await;
    assert_eq!(notices(&world, &maya).await, ["Your invitation to Theo has expired."]);
}

#[tokio::test]
async fn a_child_can_invite_a_parent() {
    let world = World::new().await;
    let (maya, theo) = (world.person("Maya", 0).await, world.person("Theo", 0).await);
    let invite = Invite { side: Side::Member, rules: vec![], ..invite(Grant::new(Kind::Family), None) };
    let key = bonds::invite(&world, &theo, invite).await.unwrap().key;
    let bond = bonds::answer_invitation(&world, &maya, &key, Answer::Approve).await.unwrap();
    assert!(bonds::detail(&world, &maya, bond).await.unwrap().view.is_parent());
}

#[tokio::test]
async fn both_parents_rules_apply_and_there_is_no_third() {
    let Family { world, theo, till, .. } = family(vec![Terms::weekly_limit(usd(5000))]).await;
    let (jon, third) = (world.person("Jon", 0).await, world.person("Third", 0).await);
    world
        .try_bond(&jon, &theo, Grant::new(Kind::Family), vec![Terms::cap(usd(3000), Span::Payment)])
        .await
        .unwrap();
    let tries = [
        outcome(till.charge(3001).await),
        outcome(till.charge(3000).await),
        outcome(till.charge(2001).await),
    ];
    assert_eq!(tries, ["limit_exceeded", "captured", "limit_exceeded"]);
    assert_eq!(
        refusal(world.try_bond(&third, &theo, Grant::new(Kind::Family), vec![]).await),
        "A wallet can have at most two parents."
    );
}

#[tokio::test]
async fn a_freeze_stops_every_device_at_once() {
    let Family { world, maya, theo, bond, till, .. } = family(vec![]).await;
    let own = world.connect(&theo, &world.shop("Other Shop", "5411").await, theo.device).await;
    assert_not_found(bonds::set_frozen(&world, &theo, bond, false).await);
    for (frozen, expected) in [(true, "declined"), (false, "captured")] {
        bonds::set_frozen(&world, &maya, bond, frozen).await.unwrap();
        assert_eq!([outcome(till.charge(1).await), outcome(own.charge(1).await)], [expected; 2]);
        assert_eq!(send(&world, &theo, bond, 1).await.is_ok(), !frozen);
    }
}

#[tokio::test]
async fn there_are_no_cycles_even_in_a_race() {
    let world = World::new().await;
    let [a, b, c] = [world.person("Ann", 0).await, world.person("Bo", 0).await, world.person("Cy", 0).await];
    let made = join_all(
        [(&a, &b), (&b, &c), (&c, &a)]
            .map(|(parent, child)| world.try_bond(parent, child, Grant::new(Kind::Family), vec![])),
    )
    .await;
    let refusals: Vec<_> = made.into_iter().filter_map(Result::err).map(|error| error.to_string()).collect();
    assert_eq!(refusals, ["Nobody can be a parent of their own parent."]);
}

#[tokio::test]
async fn nothing_is_lent_on_and_a_child_lends_nothing() {
    let Family { world, maya, theo, .. } = family(vec![]).await;
    let (sam, pat) = (world.person("Sam", 0).await, world.person("Pat", 0).await);
    world.bond(Kind::Peer, &maya, &sam, vec![]).await;
    assert_not_found(world.try_bond(&sam, &pat, maya.lends(Kind::Peer), vec![]).await);
    assert_eq!(
        refusal(world.try_bond(&theo, &pat, theo.lends(Kind::Peer), vec![]).await),
        "devices: A wallet that has a parent cannot share its devices."
    );
    assert!(
        refusal(world.try_bond(&pat, &maya, Grant::new(Kind::Family), vec![]).await)
            .contains("Stop sharing first")
    );
    assert!(
        refusal(world.try_bond(&sam, &maya, Grant::new(Kind::Peer), vec![]).await)
            .contains("already have a bond")
    );
}

#[tokio::test]
async fn borrowed_money_cannot_be_sent_on() {
    let Family { world, maya, theo, bond, .. } = family(vec![]).await;
    let transfer =
        payments::Transfer { bond, from: maya.device, to: None, amount: usd(1), note: String::new() };
    assert_not_found(payments::send(&world, &theo, transfer, ONCE).await);
}

#[tokio::test]
async fn a_peer_sees_only_what_is_shown_and_controls_nothing() {
    let (world, sam, till) = shopper(5000).await;
    let maya = world.person("Maya", 0).await;
    till.charge(100).await.unwrap();
    world.pass(hours(1)).await;
    let bond =
        world.try_bond(&maya, &sam, Grant::new(Kind::Peer), vec![Terms::weekly_limit(usd(1))]).await.unwrap();
    let sale = till.charge(200).await.unwrap();
    till.charge(99_999).await.unwrap_err();
    let sight = async || {
        (seen_by(&world, &maya, &sam).await, bonds::detail(&world, &maya, bond).await.unwrap().totals)
    };

    assert_eq!(sight().await, (0, None));
    bonds::set_shown(&world, &sam, bond, Shown { purchases: true, balances: true }).await.unwrap();
    // Purchases show only once they are marked as public, which `history.rs` tries.
    assert_eq!(sight().await, (0, Some(vec![usd(4700)])));
    assert_not_found(payments::detail(&world, &maya, sale.id).await);
    assert_not_found(
        rules::create(&world, &maya, Target::Bond(bond, None), Terms::weekly_limit(usd(1))).await,
    );
    assert_not_found(bonds::set_frozen(&world, &maya, bond, true).await);
    bonds::set_shown(&world, &sam, bond, Shown::default()).await.unwrap();
    assert_eq!(sight().await, (0, None));
}

#[tokio::test]
async fn an_employer_sees_and_limits_only_what_it_funds() {
    let (world, sam, own) = shopper(5000).await;
    let boss = world.person("Boss", 100_000).await;
    let bond = world.bond(Kind::Partial, &boss, &sam, vec![Terms::weekly_limit(usd(1000))]).await;
    let work = world.connect(&sam, &world.shop("Rail Co", "4112").await, boss.device).await;
    rules::create(&world, &sam, Target::Wallet, Terms::weekly_limit(usd(77_700))).await.unwrap();

    let private = own.charge(2000).await.unwrap();
    let funded = work.charge(1000).await.unwrap();
    assert_eq!(outcome(work.charge(1).await), "limit_exceeded");
    assert_not_found(payments::detail(&world, &boss, private.id).await);
    assert_not_found(
        rules::create(&world, &boss, Target::Bond(bond, Some(sam.device)), Terms::weekly_limit(usd(1))).await,
    );
    assert_eq!(seen_by(&world, &boss, &sam).await, 2);
    let checks = payments::detail(&world, &boss, funded.id).await.unwrap().summary.checks;
    assert_eq!(
        checks.iter().map(payments::Explained::sentence).collect::<Vec<_>>(),
        ["Limit Sam to $10 a week"]
    );
}

#[tokio::test]
async fn an_ad_hoc_bond_ends_at_its_time() {
    let (world, sam, _) = shopper(0).await;
    let maya = world.person("Maya", 10_000).await;
    let bond = world
        .try_bond(
            &maya,
            &sam,
            Grant { ends_at: Some(world.now() + hours(3)), ..maya.lends(Kind::Peer) },
            vec![],
        )
        .await
        .unwrap();
    let till = world.connect(&sam, &world.shop("Cinema", "7832").await, maya.device).await;
    world.pass(hours(2)).await;
    assert_eq!(outcome(till.charge(100).await), "captured");

    world.clock.advance(hours(1));
    assert_eq!(outcome(till.charge(100).await), "declined");
    world.pass(hours(0)).await;
    assert_eq!(
        (status(&world, &maya, bond).await, notices(&world, &maya).await[0].as_str()),
        (BondStatus::Ended, "Your bond with Sam has ended.")
    );
    world.assert_sound().await;
}

#[tokio::test]
async fn an_ad_hoc_bond_ends_at_its_total() {
    let (world, sam, own) = shopper(9000).await;
    let maya = world.person("Maya", 10_000).await;
    let grant = Grant { total: Some(usd(3000)), ..maya.lends(Kind::Family) };
    let bond = world.try_bond(&maya, &sam, grant, vec![Terms::ask_above(usd(5000))]).await.unwrap();
    let till = world.connect(&sam, &world.shop("Cinema", "7832").await, maya.device).await;
    own.charge(4000).await.unwrap();
    assert_eq!(
        [outcome(till.charge(2000).await), outcome(till.charge(1001).await)],
        ["captured", "limit_exceeded"]
    );
    world.pass(hours(1)).await;
    assert_eq!(status(&world, &maya, bond).await, BondStatus::Active);

    till.charge(1000).await.unwrap();
    world.pass(hours(0)).await;
    assert_eq!(status(&world, &maya, bond).await, BondStatus::Ended);
    world.assert_sound().await;
}

#[tokio::test]
async fn widening_waits_for_consent_to_exactly_those_terms() {
    let (world, sam, till) = shopper(5000).await;
    let maya = world.person("Maya", 0).await;
    let bond = world.try_bond(&maya, &sam, Grant::new(Kind::Peer), vec![]).await.unwrap();
    till.charge(100).await.unwrap();
    world.pass(hours(1)).await;
    let revision = async || bonds::detail(&world, &sam, bond).await.unwrap().revision;

    assert_eq!(
        bonds::change(&world, &maya, bond, maya.lends(Kind::Peer)).await.unwrap(),
        Changed::AwaitingConsent
    );
    let read = revision().await;
    bonds::change(&world, &maya, bond, Grant::new(Kind::Family)).await.unwrap();
    assert!(
        refusal(bonds::answer_change(&world, &sam, bond, read, Answer::Approve).await)
            .contains("changed since you read them")
    );
    assert_not_found(bonds::answer_change(&world, &maya, bond, revision().await, Answer::Approve).await);
    assert_not_found(bonds::set_frozen(&world, &maya, bond, true).await);

    bonds::answer_change(&world, &sam, bond, revision().await, Answer::Approve).await.unwrap();
    assert_eq!(seen_by(&world, &maya, &sam).await, 0, "what Sam bought as a peer stays private");
    bonds::set_frozen(&world, &maya, bond, true).await.unwrap();
}

#[tokio::test]
async fn taking_a_device_back_never_waits() {
    let Family { world, maya, theo, bond, till, shop } = family(usual_limits()).await;
    let waiting = till.charge(3000).await.unwrap();
    let spare = devices::create(&world, &maya, "Spare", Art::Slate, Currency::USD).await.unwrap();
    let swap = Grant { loans: vec![Loan { device: spare, name: String::new() }], ..Grant::new(Kind::Family) };
    assert_eq!(bonds::change(&world, &maya, bond, swap).await.unwrap(), Changed::AwaitingConsent);

    assert_eq!(
        (till.reread(&waiting).await.progress.status, outcome(till.charge(1).await)),
        (Status::Declined, "declined")
    );
    assert_not_found(connections::connect(&world, &theo, Connect::paying(shop.id, spare, None)).await);
    world.assert_sound().await;
}

#[tokio::test]
async fn dissolving_settles_what_waits_and_later_refunds_reach_the_device_that_paid() {
    let Family { world, maya, theo, bond, till, .. } = family(usual_limits()).await;
    let (paid, waiting) = (till.charge(1000).await.unwrap(), till.charge(3000).await.unwrap());
    bonds::end(&world, &maya, bond).await.unwrap();
    assert_eq!(till.reread(&waiting).await.progress.status, Status::Declined);
    assert_eq!(
        (approvals::waiting_count(&world, &maya).await.unwrap(), outcome(till.charge(1).await)),
        (0, "declined")
    );

    till.refund(&paid, 1000).await.unwrap();
    assert_eq!(world.balance(&maya, maya.device).await, (100_000, 0));
    assert_not_found(devices::view(&world, &maya, theo.device).await);
    assert_eq!(world.scratch.sql("SELECT origin FROM rules").await.unwrap(), [""; 0]);
    world.assert_sound().await;
}

#[tokio::test]
async fn a_child_leaves_with_the_pin_and_cannot_guess_it() {
    let Family { world, maya, theo, bond, .. } = family(vec![]).await;
    let leave = async |pin: &str| bonds::leave_with_pin(&world, &theo, bond, &pin.into()).await;
    assert_eq!(
        refusal(bonds::end(&world, &theo, bond).await),
        "Leaving needs your parent’s PIN or approval."
    );
    assert_not_found(bonds::set_pin(&world, &theo, bond, &"1111".into()).await);
    assert_eq!(refusal(leave("").await), "pin: That is not the PIN.");

    bonds::set_pin(&world, &maya, bond, &"4821".into()).await.unwrap();
    for guess in ["0000", "1111", "1234", "9999"] {
        assert_eq!(refusal(leave(guess).await), "pin: That is not the PIN.");
    }
    assert!(matches!(leave("4821").await, Err(Error::RateLimited { .. })));
    world.pass(hours(24)).await;
    leave("4821").await.unwrap();
    assert_eq!(status(&world, &maya, bond).await, BondStatus::Ended);
}

#[tokio::test]
async fn a_child_leaves_with_approval() {
    let Family { world, maya, theo, bond, .. } = family(vec![]).await;
    for (answer, expected) in [(Answer::Decline, BondStatus::Active), (Answer::Approve, BondStatus::Ended)] {
        for _ in 0..2 {
            bonds::ask_to_leave(&world, &theo, bond).await.unwrap();
        }
        assert_eq!(approvals::waiting_count(&world, &maya).await.unwrap(), 1);
        world.answer(&maya, answer).await.unwrap();
        assert_eq!(status(&world, &theo, bond).await, expected);
    }
}

#[tokio::test]
async fn a_parent_makes_a_wallet_for_a_child_without_e_mail() {
    let Family { world, maya, bond: theos, .. } = family(vec![]).await;
    let (name, username) = ("Ines".into(), "Ines.Lin".into());
    let child = NewChild {
        name,
        username,
        password: PASSWORD.into(),
        grant: maya.lends(Kind::Family),
        rules: usual_limits(),
    };
    let bond = bonds::create_child(&world, &maya, child.clone()).await.unwrap();
    assert_eq!(
        refusal(bonds::create_child(&world, &maya, child).await),
        "username: Somebody already signs in with this."
    );
    let session = world.sign_in("ines.lin", PASSWORD).await.unwrap();
    assert_eq!(bonds::list(&world, &session.user.consumer().unwrap()).await.unwrap()[0].rules.len(), 2);

    assert_not_found(bonds::reset_child_password(&world, &maya, theos, &"a new password".into()).await);
    bonds::reset_child_password(&world, &maya, bond, &"a new password".into()).await.unwrap();
    assert!(security::authenticate(&world, &session.token).await.is_err());
    world.sign_in("ines.lin", "a new password").await.unwrap();
}

#[tokio::test]
async fn a_change_of_kind_keeps_the_total_and_moves_the_rules() {
    let (world, sam, own) = shopper(50_000).await;
    let maya = world.person("Maya", 50_000).await;
    let grant = |kind| Grant { total: Some(usd(10_000)), ..maya.lends(kind) };
    let bond =
        world.try_bond(&maya, &sam, grant(Kind::Peer), vec![Terms::weekly_limit(usd(9500))]).await.unwrap();
    let lent = world.connect(&sam, &world.shop("Cinema", "7832").await, maya.device).await;
    lent.charge(9000).await.unwrap();
    world.pass(hours(1)).await;

    bonds::change(&world, &maya, bond, grant(Kind::Family)).await.unwrap();
    let revision = bonds::detail(&world, &sam, bond).await.unwrap().revision;
    bonds::answer_change(&world, &sam, bond, revision, Answer::Approve).await.unwrap();
    assert_eq!([outcome(lent.charge(1001).await), outcome(own.charge(9501).await)], ["limit_exceeded"; 2]);
    assert_eq!([outcome(lent.charge(1000).await), outcome(own.charge(8500).await)], ["captured"; 2]);
    world.assert_sound().await;
}

#[tokio::test]
async fn a_former_lender_learns_nothing_of_later_attempts() {
    let (world, sam, _) = shopper(0).await;
    let boss = world.person("Boss", 5000).await;
    let bond = world.bond(Kind::Partial, &boss, &sam, vec![]).await;
    let till = world.connect(&sam, &world.shop("Clinic", "8011").await, boss.device).await;
    bonds::end(&world, &boss, bond).await.unwrap();
    rules::create(&world, &boss, Target::Device(boss.device), Terms::weekly_limit(usd(1))).await.unwrap();
    let told = notices(&world, &boss).await;

    let Err(Error::Declined { payment, .. }) = till.charge(100).await else { panic!() };
    assert_not_found(payments::detail(&world, &boss, payment).await);
    assert_eq!(notices(&world, &boss).await, told);
    assert!(payments::detail(&world, &sam, payment).await.unwrap().summary.checks.is_empty());
}

#[tokio::test]
async fn dissolving_declines_a_transfer_that_waits_to_cross_the_bond() {
    let Family { world, maya, theo, .. } = family(usual_limits()).await;
    let pat = world.person("Pat", 0).await;
    for (grantor, member) in [(&theo, &pat), (&pat, &theo)] {
        let friends = world.try_bond(grantor, member, Grant::new(Kind::Peer), vec![]).await.unwrap();
        assert_eq!(send(&world, &theo, friends, 3000).await.unwrap().status, Status::PendingApproval);
        bonds::end(&world, &pat, friends).await.unwrap();
        assert_eq!(approvals::waiting_count(&world, &maya).await.unwrap(), 0);
    }
    assert_eq!(world.balance(&theo, theo.device).await, (10_000, 0));
}

#[tokio::test]
async fn a_child_cannot_make_a_wallet_or_cash_out_of_a_freeze() {
    let Family { world, maya, theo, bond, .. } = family(vec![]).await;
    let (name, username) = ("Alias".into(), "alias".into());
    let alias = NewChild {
        name,
        username,
        password: PASSWORD.into(),
        grant: Grant::new(Kind::Family),
        rules: vec![],
    };
    assert_eq!(
        refusal(bonds::create_child(&world, &theo, alias).await),
        "A wallet that has a parent cannot make other wallets."
    );

    bonds::set_frozen(&world, &maya, bond, true).await.unwrap();
    let cash_out = world.cash(theo.device, billfold_service::funding::Direction::Out, usd(1)).await;
    assert_eq!(refusal(cash_out), "device: The owner or a parent has frozen this money.");
}

#[tokio::test]
async fn where_mail_is_sent_only_a_verified_address_can_answer_an_invitation() {
    use billfold_service::{
        bonds::{InvitationKey, Invite},
        people::enrolments::Seat,
    };
    let world = World::with(|config| config.confirms_addresses = true).await;
    let (maya, sam) = (world.seated(Seat::Wallet, "Maya").await, world.seated(Seat::Wallet, "Sam").await);
    let (grant, email) = (billfold_domain::bonds::Grant::new(Kind::Peer), sam.user.email());
    let invite = Invite {
        side: billfold_domain::bonds::Side::Grantor,
        grant,
        name: "Sam".into(),
        email,
        rules: vec![],
    };
    bonds::invite(&world, &maya.user.consumer().unwrap(), invite).await.unwrap();
    let accept = async || {
        let sam = security::authenticate(&world, &sam.token).await?.consumer()?;
        let key = InvitationKey::Addressed(bonds::list(&world, &sam).await?[0].id);
        bonds::answer_invitation(&world, &sam, &key, Answer::Approve).await
    };
    assert!(refusal(accept().await).starts_with("Verify your e-mail address first"));
    world.verify_email(&sam.user).await;
    accept().await.unwrap();
}
