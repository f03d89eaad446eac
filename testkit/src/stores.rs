use std::ops::Deref;

use billfold_domain::{
    id::{BranchId, OfferId, OrderId, ProductId, TillCode, TillSaleId},
    money::Currency,
    offers::{Audience, Discount, Terms},
    partners::FeeRate,
    stores::{Branch, ProductChange, Settings, Stock},
};
use billfold_service::{
    IdempotencyKey, Merchant, Result, Service, offers,
    orders::{
        self, Basket, Destination, Order, Purchase, Selection,
        merchant::{self, Step},
        till::{self, Change},
    },
    stores::{self, catalogue},
};

use crate::{Person, Shop, World};

/// A barcode.
pub const MILK: &str = "2000000000015";

pub struct Store {
    service: Service,
    pub shop: Shop,
    pub branch: BranchId,
}

impl Deref for Store {
    type Target = Merchant;

    fn deref(&self) -> &Merchant {
        &self.shop
    }
}

/// With no offers and no points.
pub fn picked(basket: Basket) -> Selection {
    Selection { basket, offers: Vec::new(), spends_points: false }
}

impl World {
    /// A grocer in Albany that delivers for $3 and gives 5% back in points.
    pub async fn store(&self, name: &str) -> Store {
        self.open_store(self.shop(name, "5411").await).await
    }

    pub async fn open_store(&self, shop: Shop) -> Store {
        let settings = Settings {
            currency: Currency::USD,
            is_open: true,
            blurb: None,
            delivery_fee: Some(300),
            points_rate: FeeRate::new(500).unwrap(),
        };
        stores::set_up(self, &shop, settings).await.unwrap();
        let branch = Branch {
            name: "Main Street".into(),
            address: "1 Main Street".into(),
            point: "42.65, -73.76".parse().ok(),
            aisles: vec!["Produce".into(), "Dairy".into()],
        };
        Store {
            branch: stores::save_branch(self, &shop, branch).await.unwrap(),
            service: self.service.clone(),
            shop,
        }
    }

    /// Pays what is quoted, from the person's first device.
    pub async fn order_with(
        &self,
        buyer: &Person,
        selection: Selection,
        destination: Destination,
        adjust: impl FnOnce(&mut Purchase),
    ) -> Result<Order> {
        let tally = orders::quote(self, buyer, &selection, destination.is_delivered()).await?.tally;
        let mut purchase = Purchase {
            selection,
            destination,
            device: buyer.device,
            total: tally.total.minor,
            points: tally.points_spent,
            discloses: Vec::new(),
        };
        adjust(&mut purchase);
        let sent = orders::place(self, buyer, &purchase, &IdempotencyKey::NONE).await?;
        orders::view(self, buyer, orders::paid_by(self, buyer, sent.payment).await?).await
    }

    /// One of a product, to be picked up.
    pub async fn order(&self, buyer: &Person, store: &Store, product: ProductId) -> Result<Order> {
        self.order_with(buyer, picked(Basket::Product(product, 1)), store.pickup(), |_| ()).await
    }

    /// It stacks, can be swapped, and lasts ten more days.
    pub async fn offer(
        &self,
        store: &Store,
        audience: Audience,
        discount: Discount,
        adjust: impl FnOnce(&mut Terms),
    ) -> OfferId {
        let mut terms = Terms {
            title: "Deal".into(),
            currency: Currency::USD,
            discount,
            product: None,
            minimum: None,
            last_day: self.in_days(10),
            uses: None,
            uses_each: 1,
            stacks: true,
            is_shareable: true,
        };
        adjust(&mut terms);
        offers::merchant::publish(self, store, audience, terms, &IdempotencyKey::NONE).await.unwrap().id
    }
}

impl Store {
    pub fn pickup(&self) -> Destination {
        Destination::Branch(self.branch)
    }

    /// Lists it with its name as its code, or changes it.
    pub async fn sell(&self, name: &str, price: i64, stock: u32) -> ProductId {
        let change = ProductChange {
            code: name.into(),
            name: Some(name.into()),
            price: Some(price),
            stock: Some(Stock::Left(stock)),
            ..ProductChange::default()
        };
        catalogue::save(&self.service, self, change).await.unwrap().id
    }

    pub async fn left(&self, product: ProductId) -> u32 {
        catalogue::get(&self.service, self, product).await.unwrap().stock.count().unwrap()
    }

    pub async fn advance(&self, order: OrderId, step: Step) -> Result<Order> {
        merchant::advance(&self.service, self, order, step, "").await
    }

    /// A sale of one of a product, with its code showing.
    pub async fn ring_up(&self, product: ProductId) -> (TillSaleId, TillCode) {
        let id = till::begin(&self.service, self, &[Change::Add(product, 1)], &IdempotencyKey::NONE)
            .await
            .unwrap();
        (id, till::get(&self.service, self, id).await.unwrap().code(self.service.now()).unwrap().0)
    }
}
