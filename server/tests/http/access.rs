//! Every page and every server function, tried as each wrong person. A new one fails here until it is listed.

use std::collections::BTreeSet;

use billfold_domain::{
    allowances::Cadence,
    bonds::{Grant, Kind, Side},
    id::{
        AddressId, AllowanceId, ApiKeyId, ApprovalId, BondId, DeliveryId, EndpointId, NoticeId, PaymentId,
        RuleId,
    },
    people::Email,
    rules::{Conditions, Terms},
};
use billfold_service::{
    Cursor, Error, IdempotencyKey,
    allowances::{self, NewAllowance},
    approvals,
    bonds::{self, Invite, NewChild},
    notifications,
    oidc::redirects,
    partners::keys,
    people::{addresses, enrolments},
    rules::{self, Target},
    webhooks,
};
use secrecy::{ExposeSecret, SecretString};

use crate::{dealings::Dealings, support::*};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Who {
    Anonymous,
    Parent,
    Child,
    Peer,
    Stranger,
    Staff,
    Viewer,
    RivalStaff,
    Admin,
}
use Who::*;

const EVERYONE: &[Who] = &[Anonymous, Parent, Child, Peer, Stranger, Staff, Viewer, RivalStaff, Admin];
const SIGNED_IN: &[Who] = &[Parent, Child, Peer, Stranger, Staff, Viewer, RivalStaff, Admin];
const CONSUMERS: &[Who] = &[Parent, Child, Peer, Stranger];
const OWNERS: &[Who] = &[Staff, RivalStaff];
const ALL_STAFF: &[Who] = &[Staff, Viewer, RivalStaff];

/// One of everything.
struct Scene {
    app: TestApp,
    maya: Person,
    theo: Person,
    sam: Person,
    stranger: Person,
    shop: Shop,
    rival: Shop,
    till: Till,
    family: BondId,
    young: BondId,
    friends: BondId,
    invitation: BondId,
    paid: PaymentId,
    held: PaymentId,
    declined: PaymentId,
    approval: ApprovalId,
    rule: RuleId,
    allowance: AllowanceId,
    address: AddressId,
    notice: NoticeId,
    key: ApiKeyId,
    staff_link: SecretString,
    endpoint: EndpointId,
    delivery: DeliveryId,
    /// A sign-in request from the shop.
    request: String,
    dealings: Dealings,
}

async fn scene() -> Scene {
    let app = TestApp::new().await;
    let [maya, theo, sam, stranger] = [
        app.person("Maya", 100_000).await,
        app.person("Theo", 0).await,
        app.person("Sam", 0).await,
        app.person("Stranger", 0).await,
    ];
    let (shop, rival) = (app.shop("Shop", "5411").await, app.shop("Rival", "5411").await);
    let family = app.bond(Kind::Family, &maya, &theo, vec![Terms::weekly_limit(usd(5000))]).await;
    bonds::set_pin(&app, &maya, family, &"4821".into()).await.unwrap();
    let friends = app.try_bond(&maya, &sam, Grant::new(Kind::Peer), vec![]).await.unwrap();
    bonds::change(&app, &maya, friends, maya.lends(Kind::Peer)).await.unwrap();
    let (email, grant) = (Some(Email::parse("stranger@example.com").unwrap()), Grant::new(Kind::Peer));
    let invite = Invite { side: Side::Grantor, grant: grant.clone(), name: "S".into(), email, rules: vec![] };
    let ines = NewChild {
        name: "Ines".into(),
        username: "ines".into(),
        password: PASSWORD.into(),
        grant,
        rules: vec![],
    };
    let (cadence, only) = (Cadence::Monthly { day: 1 }, Conditions::default());
    let allowance = NewAllowance {
        bond: family,
        name: "Pocket".into(),
        from: maya.device,
        amount: usd(1),
        cadence,
        only,
        pay_first_now: false,
    };

    // No job runs in these tests, so nothing is ever sent to this address.
    let (endpoint, _) = webhooks::create(&app, &shop, "https://shop.invalid/hooks", &[]).await.unwrap();
    redirects::add(&app, &shop, crate::oidc::CALLBACK).await.unwrap();
    let rule =
        rules::create(&app, &maya, Target::Bond(family, None), Terms::ask_above(usd(2500))).await.unwrap();
    let till = app.connect(&theo, &shop, maya.device).await;
    let Err(Error::Declined { payment: declined, .. }) = till.charge(9000).await else { panic!() };
    till.charge(3000).await.unwrap();
    Scene {
        dealings: Box::pin(Dealings::new(&app, &maya, &shop)).await,
        paid: till.charge(100).await.unwrap().id,
        endpoint,
        delivery: webhooks::log(&app, &shop, endpoint, Cursor::first(1)).await.unwrap().1.items[0].id,
        request: encode(&crate::oidc::request(&shop, &[])),
        held: till.hold(100).await.unwrap().id,
        young: bonds::create_child(&app, &maya, ines).await.unwrap(),
        invitation: bonds::invite(&app, &maya, invite).await.unwrap().bond,
        approval: approvals::waiting(&app, &maya).await.unwrap()[0].id,
        allowance: allowances::create(&app, &maya, allowance, &IdempotencyKey::NONE).await.unwrap(),
        address: addresses::save(&app, &maya, None, home("A")).await.unwrap(),
        notice: notifications::feed(&app, &maya, Cursor::first(1)).await.unwrap().items[0].id,
        key: keys::list(&app, &shop).await.unwrap()[0].id,
        staff_link: enrolments::invite_staff(&app, &app.admin, shop.id).await.unwrap(),
        app,
        maya,
        theo,
        sam,
        stranger,
        shop,
        rival,
        till,
        family,
        friends,
        declined,
        rule,
    }
}

impl Scene {
    fn session(&self, who: Who) -> Option<&SecretString> {
        Some(match who {
            Anonymous => return None,
            Parent => &self.maya.session,
            Child => &self.theo.session,
            Peer => &self.sam.session,
            Stranger => &self.stranger.session,
            Staff => &self.shop.staff_session,
            Viewer => &self.dealings.viewer.token,
            RivalStaff => &self.rival.staff_session,
            Admin => &self.app.admin_session,
        })
    }

    /// Each route, what fills its variable part, and who may see it.
    fn pages(&self) -> Vec<(&'static str, String, &'static [Who])> {
        let plain = |routes: &'static [&'static str], who: &'static [Who]| {
            routes.iter().map(move |route| (*route, String::new(), who))
        };
        let mut pages: Vec<(_, _, &[Who])> = vec![
            ("/join/{token}", self.staff_link.expose_secret().to_owned(), EVERYONE),
            ("/activity/{id}", self.paid.to_string(), &[Parent, Child]),
            ("/devices/{id}", self.maya.device.to_string(), &[Parent, Child]),
            ("/bonds/{id}", self.family.to_string(), &[Parent, Child]),
            ("/bonds/{id}/terms", self.family.to_string(), &[Parent]),
            ("/bonds/{id}/allowances/new", self.family.to_string(), &[Parent]),
            ("/invitations/{key}", self.invitation.to_string(), &[Stranger]),
            ("/rules/new", format!("?on={}", self.family), &[Parent]),
            ("/rules/{id}", self.rule.to_string(), &[Parent]),
            ("/activity", format!("?whose={}", self.theo.id), &[Parent]),
            ("/partner/customers/{id}", self.till.handle.customer.to_string(), &[Staff, Viewer]),
            ("/partner/payments/{id}", self.paid.to_string(), &[Staff, Viewer]),
            ("/partner/balance/{id}/lines.csv", self.dealings.settlement.to_string(), &[Staff, Viewer]),
            ("/partner/developers", String::new(), OWNERS),
            ("/checkout/{id}", self.dealings.checkout.to_string(), EVERYONE),
            ("/connections/{id}", self.shop.id.to_string(), CONSUMERS),
            ("/lists/{id}", self.dealings.list.to_string(), &[Parent]),
            ("/partner/developers/webhooks/{id}", self.endpoint.to_string(), &[Staff]),
            ("/authorize", format!("?{}", self.request), CONSUMERS),
            ("/admin/people/{id}", self.maya.id.to_string(), &[Admin]),
            ("/admin/partners/{id}", self.shop.id.to_string(), &[Admin]),
        ];
        pages.extend(plain(&["/sign-in", "/sign-up", "/apply"], &[Anonymous]));
        pages.extend(plain(&["/settings"], SIGNED_IN));
        pages.extend(plain(
            &[
                "/",
                "/activity",
                "/approvals",
                "/notifications",
                "/devices",
                "/bonds",
                "/bonds/new",
                "/connections",
                "/connections/several",
                "/connections/defaults",
                "/connections/log",
                "/references",
                "/subscriptions",
                "/passes",
                "/lists",
                "/settings/preferences",
            ],
            CONSUMERS,
        ));
        pages
            .extend(plain(&["/settings/addresses", "/settings/rules", "/settings/notifications"], CONSUMERS));
        pages.extend(plain(
            &[
                "/partner",
                "/partner/payments",
                "/partner/payments.csv",
                "/partner/customers",
                "/partner/disputes",
                "/partner/balance",
                "/partner/team",
                "/partner/reference",
            ],
            ALL_STAFF,
        ));
        pages.extend(plain(
            &[
                "/admin",
                "/admin/review",
                "/admin/permissions",
                "/admin/people",
                "/admin/partners",
                "/admin/ledger",
                "/admin/mail",
            ],
            &[Admin],
        ));
        pages
    }

    fn functions_for_dealings(&self) -> Vec<(&'static str, Form, &'static [Who])> {
        let Dealings {
            list,
            item,
            reference,
            subscriptions,
            checkout,
            request,
            dispute,
            unchallenged,
            applicant,
            ..
        } = &self.dealings;
        let (device, setting) = (
            in_dollars(self.maya.device),
            form![audience = "everyone", permission = "email", level = "partly"],
        );
        let application = form![
            business = "B",
            category = "books",
            country = "US",
            channel = "online",
            pitch = "P",
            name = "N",
            email = "n@example.com",
            password = PASSWORD
        ];
        vec![
            ("change_connections", form![merchant = self.shop.id, email = "no"], &[Parent, Child]),
            ("set_permission", setting.clone(), CONSUMERS),
            ("set_policy", setting, &[Admin]),
            ("save_preferences", form![sizes = "M"], CONSUMERS),
            (
                "save_reference",
                form![reference = reference, kind = "loyalty", nickname = "Club", number = "2"],
                &[Parent],
            ),
            ("remove_reference", form![reference = reference], &[Parent]),
            (
                "add_card",
                form![card_number = "4242424242424242", expiry = "01/30", currency = "USD"],
                CONSUMERS,
            ),
            ("create_list", form![name = "New"], CONSUMERS),
            ("add_list_item", form![list = list, item = "Eggs"], &[Parent]),
            ("tick_list_item", form![list = list, item = item, done = "yes"], &[Parent]),
            ("clear_list", form![list = list], &[Parent]),
            ("remove_list", form![list = list], &[Parent]),
            ("retry_subscription", form![subscription = subscriptions[0]], &[Parent]),
            ("cancel_subscription", form![subscription = subscriptions[0]], &[Parent]),
            ("withdraw_subscription", form![subscription = subscriptions[1]], &[Staff]),
            ("checkout_status", form![target = checkout], EVERYONE),
            ("send_checkout_code", form![checkout = checkout, email = "maya@example.com"], EVERYONE),
            ("pay_checkout", form![checkout = checkout, device = device], &[Parent, Child]),
            (
                "raise_dispute",
                form![payment = unchallenged, kind = "dispute", amount = "1", currency = "USD", reason = "R"],
                &[Parent],
            ),
            ("answer_dispute", form![dispute = request, response = "refund"], &[Staff]),
            ("rule_on_dispute", form![dispute = dispute, response = "refuse", ruling = "No"], &[Admin]),
            ("apply_as_partner", application, EVERYONE),
            ("decide_application", form![partner = applicant, reason = "No"], &[Admin]),
            (
                "set_partner_terms",
                form![partner = self.rival.id, fee = "1", permissions = "charge"],
                &[Admin],
            ),
            (
                "settle_partner",
                form![partner = self.shop.id, payout = 1000, currency = "USD", note = "Paid"],
                &[Admin],
            ),
            ("rotate_key", form![key = self.key], &[Staff]),
            ("invite_member", form![role = "viewer"], OWNERS),
            ("create_key", form![label = "New"], OWNERS),
            ("add_redirect", form![address = "https://shop.invalid/other"], OWNERS),
            (
                "create_partner",
                form![business = "New", category = "books", country = "US", channel = "online"],
                &[Admin],
            ),
            (
                "record_cash",
                form![device = device, direction = "in", amount = "5", reason = "Test"],
                &[Admin],
            ),
        ]
    }

    /// Each server function, arguments with which it succeeds, and who may call it so. The first of them does.
    fn functions(&self) -> Vec<(&'static str, Form, &'static [Who])> {
        let Self { family, friends, maya, till, .. } = self;
        let (device, account) = (in_dollars(maya.device), |name: &str| {
            form![name = name, email = format!("{name}@example.com"), password = PASSWORD]
        });
        let rule = form![currency = "USD", sense = "when", over = "5"];
        let address = form![label = "A", recipient = "A", street = "A", city = "A", country = "US"];
        let money = |payment: PaymentId| form![payment = payment, amount = "0.50", currency = "USD"];
        vec![
            ("sign_in", account("admin"), EVERYONE),
            ("sign_up", account("new"), EVERYONE),
            ("join", [account("clerk"), form![token = self.staff_link.expose_secret()]].concat(), EVERYONE),
            ("update_profile", form![name = "Maya L"], SIGNED_IN),
            ("save_address", [address, form![address = self.address]].concat(), &[Parent]),
            ("remove_address", form![address = self.address], &[Parent]),
            ("mark_read", form![up_to = self.notice], CONSUMERS),
            (
                "choose_notifications",
                form![
                    approvals = "off",
                    alerts = "off",
                    declines = "off",
                    bonds = "off",
                    money = "off",
                    merchants = "off"
                ],
                CONSUMERS,
            ),
            ("create_device", form![name = "New", art = "plum", currency = "EUR"], CONSUMERS),
            ("restyle_device", form![device = maya.device, name = "Renamed", art = "plum"], &[Parent]),
            ("freeze_device", form![device = maya.device], &[Parent]),
            ("add_money", form![device = device, amount = "5", card_number = "4242424242424242"], &[Parent]),
            ("send_money", form![bond = family, from = device, amount = "5"], &[Parent]),
            ("answer_approval", form![approval = self.approval, answer = "approve"], &[Parent]),
            ("ask_to_allow", form![payment = self.declined], &[Child]),
            ("rule_history", form![target = family], &[Parent]),
            ("save_rule", [rule.clone(), form![on = family]].concat(), &[Parent]),
            ("save_rule", [rule, form![rule = self.rule]].concat(), &[Parent]),
            ("remove_rule", form![rule = self.rule], &[Parent]),
            ("set_limits", form![bond = family, currency = "USD", weekly = "900"], &[Parent]),
            ("freeze_child", form![bond = family], &[Parent]),
            (
                "create_allowance",
                form![bond = family, device = device, name = "A", amount = "1", cadence = "monday"],
                &[Parent],
            ),
            ("stop_allowance", form![allowance = self.allowance], &[Parent]),
            ("send_invitation", form![kind = "peer", name = "X", devices = device], &[Parent]),
            (
                "create_child",
                form![kind = "family", name = "X", username = "young", password = PASSWORD, devices = device],
                &[Parent],
            ),
            ("reset_child_password", form![bond = self.young, password = PASSWORD], &[Parent]),
            ("answer_invitation", form![key = self.invitation, answer = "decline"], &[Stranger]),
            ("answer_change", form![bond = friends, revision = 3, answer = "decline"], &[Peer]),
            ("change_bond", form![bond = friends, kind = "peer"], &[Parent]),
            ("set_shown", form![bond = friends, shown = "balances"], &[Peer, Parent]),
            ("set_pin", form![bond = family, pin = "1357"], &[Parent]),
            ("ask_to_leave", form![bond = family], &[Child]),
            ("connect_merchant", form![merchant = self.rival.id, pay_with = device], &[Parent, Child]),
            (
                "charge_customer",
                [
                    money(self.paid),
                    form![
                        customer = till.handle.customer,
                        reference = till.handle.reference,
                        capture = "later",
                        channel = "online"
                    ],
                ]
                .concat(),
                &[Staff],
            ),
            ("capture_payment", money(self.held), &[Staff]),
            ("refund_payment", money(self.paid), &[Staff]),
            ("revoke_connection", form![customer = till.handle.customer], &[Child]),
            (
                "answer_sign_in",
                form![request = self.request, allow = "yes", pay_with = device],
                &[Parent, Child],
            ),
            ("remove_redirect", form![address = crate::oidc::CALLBACK], &[Staff]),
            ("save_endpoint", form![endpoint = self.endpoint, url = "https://shop.invalid/new"], &[Staff]),
            ("rotate_secret", form![endpoint = self.endpoint], &[Staff]),
            ("resend_webhook", form![delivery = self.delivery], &[Staff]),
            ("remove_endpoint", form![endpoint = self.endpoint], &[Staff]),
            ("set_key_rate", form![key = self.key, per_minute = 5], &[Admin]),
            ("revoke_key", form![key = self.key], &[Staff]),
            ("invite_staff", form![partner = self.shop.id], &[Admin]),
            ("verify_ledger", form![], &[Admin]),
            ("end_bond", form![bond = friends], &[Peer, Parent]),
            ("leave_with_pin", form![bond = family, pin = "1357"], &[Child]),
        ]
    }
}

#[tokio::test]
async fn each_page_opens_for_exactly_the_right_people() {
    let scene = scene().await;
    let pages = scene.pages();
    assert_eq!(
        pages.iter().map(|page| page.0).collect::<BTreeSet<_>>(),
        billfold_app::page_paths().into_iter().collect()
    );

    for (route, part, allowed) in pages {
        let path = match route.split_once('{') {
            Some((before, rest)) => format!("{before}{part}{}", rest.split_once('}').unwrap().1),
            None => format!("{route}{part}"),
        };
        for &who in EVERYONE {
            let expected = match (allowed.contains(&who), who, route) {
                (true, ..) => 200,
                (false, Anonymous, _)
                | (false, _, "/" | "/authorize" | "/sign-in" | "/sign-up" | "/apply") => 303,
                (false, ..) => 404,
            };
            assert_eq!(scene.app.get(scene.session(who), &path).await.status, expected, "{path} as {who:?}");
        }
    }
}

#[tokio::test]
async fn each_server_function_refuses_the_wrong_people_and_changes_nothing() {
    let scene = scene().await;
    let (app, mut functions) = (&scene.app, scene.functions_for_dealings());
    functions.extend(scene.functions());
    let to_void = scene.till.hold(1).await.unwrap().id;
    functions.extend([
        ("void_payment", form![payment = to_void], &[Staff][..]),
        ("remove_device", form![device = scene.dealings.card], &[Parent]),
        ("set_team_role", form![member = scene.dealings.viewer.user.id, role = "support"], &[Staff]),
        (
            "change_password",
            form![current = PASSWORD, password = PASSWORD],
            &[Admin, Parent, Child, Peer, Stranger, Staff, Viewer, RivalStaff],
        ),
        ("sign_out", form![], SIGNED_IN),
    ]);
    // Only a guest's cookie opens this one, and `checkout.rs` tries it.
    let names = functions.iter().map(|function| function.0).chain(["enter_checkout_code"]);
    let listed: BTreeSet<_> = names.map(|name| format!("/api/{name}")).collect();
    assert_eq!(listed, billfold_app::server_function_paths().into_iter().map(str::to_owned).collect());

    for (name, fields, allowed) in functions {
        let (path, before) = (format!("/api/{name}"), app.scratch.dump().await);
        for &who in EVERYONE.iter().filter(|who| !allowed.contains(who)) {
            let reply = app.call(scene.session(who), &path, fields.clone()).await;
            assert_eq!(
                reply.status,
                if who == Anonymous { 401 } else { 404 },
                "{name} as {who:?}: {}",
                reply.text
            );
        }
        assert_eq!(app.scratch.dump().await, before, "{name}");
        // So the refusals were for who asked, not for what they sent.
        let reply = app.call(scene.session(allowed[0]), &path, fields).await;
        assert!(reply.status == 200 && reply.json().get("confirm").is_none(), "{name}: {}", reply.text);
    }
    app.assert_sound().await;
}
