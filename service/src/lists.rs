//! Shopping lists.

use billfold_domain::{
    access::{Action, Object},
    id::{ListId, ListItemId, PersonId},
    input::{self, NAME_CHARS_MAX},
};

use crate::{
    Consumer, Error, IdempotencyKey, Result, Service,
    access::Access,
    connections::{self, Watch},
    db::{Conn, Row},
    idempotency::once,
    tx::Tx,
};

const PER_PERSON_MAX: i64 = 30;
const ITEMS_PER_LIST_MAX: i64 = 200;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct List {
    pub id: ListId,
    pub name: String,
    /// What is still to be bought first, then oldest first.
    pub items: Vec<Item>,
    /// The partners that may see it, by name. Only [`list`] fills this in.
    pub holders: Vec<String>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Item {
    pub id: ListItemId,
    pub name: String,
    pub done: bool,
}

pub(crate) async fn of(conn: &mut Conn, person: PersonId) -> Result<Vec<List>> {
    let read = |row: &Row| {
        Ok(List { id: row.get("id")?, name: row.get("name")?, items: Vec::new(), holders: Vec::new() })
    };
    let mut lists =
        conn.all(sql!("SELECT * FROM lists WHERE person_id = $1 ORDER BY id", person), read).await?;
    let query = sql!("SELECT * FROM list_items WHERE list_id IN ($list) ORDER BY done, id")
        .list(lists.iter().map(|list| list.id));
    let read = |row: &Row| {
        Ok((
            row.get::<ListId>("list_id")?,
            Item { id: row.get("id")?, name: row.get("name")?, done: row.get("done")? },
        ))
    };
    for (id, item) in conn.all(query, read).await? {
        if let Some(list) = lists.iter_mut().find(|list| list.id == id) {
            list.items.push(item);
        }
    }
    Ok(lists)
}

pub(crate) async fn require_own(conn: &mut Conn, person: PersonId, id: ListId) -> Result<()> {
    let owner =
        conn.one(sql!("SELECT person_id FROM lists WHERE id = $1", id), |row| row.get("person_id")).await?;
    Access::own(person).require(Action::Manage, Object::Belonging(owner)).map(drop)
}

async fn lock(tx: &mut Tx<'_>, me: &Consumer, id: ListId) -> Result<()> {
    tx.lock(&[me.id], &[]).await?;
    tx.touch([me.id]);
    require_own(tx, me.id, id).await
}

pub async fn list(service: &Service, me: &Consumer) -> Result<Vec<List>> {
    let mut conn = service.read().await?;
    let (mut lists, mut holders) =
        (of(&mut conn, me.id).await?, connections::holders(&mut conn, me.id).await?);
    for list in &mut lists {
        list.holders = holders.remove(&list.id.into()).unwrap_or_default();
    }
    Ok(lists)
}

pub async fn create(service: &Service, me: &Consumer, name: &str, key: &IdempotencyKey) -> Result<ListId> {
    let name = input::line("name", name, NAME_CHARS_MAX)?;
    let claim = key.claim(me.id, "create list", &name)?;
    let mut tx = service.begin().await?;
    once!(tx, claim, {
        tx.lock(&[me.id], &[]).await?;
        if tx.count(sql!("SELECT COUNT(*) AS count FROM lists WHERE person_id = $1", me.id)).await?
            >= PER_PERSON_MAX
        {
            return Err(Error::conflict(format!("A wallet holds at most {PER_PERSON_MAX} lists.")));
        }
        let id = tx.new_id();
        tx.defer(sql!("INSERT INTO lists (id, person_id, name) VALUES ($1, $2, $3)", id, me.id, name));
        id
    })
}

pub async fn remove(service: &Service, me: &Consumer, id: ListId) -> Result<()> {
    let mut tx = service.begin().await?;
    lock(&mut tx, me, id).await?;
    let watch = Watch::begin(&mut tx, me.id).await?;
    connections::unshare(&mut tx, id).await?;
    tx.execute(sql!("DELETE FROM list_items WHERE list_id = $1", id)).await?;
    tx.defer(sql!("DELETE FROM lists WHERE id = $1", id));
    watch.announce(&mut tx, None).await?;
    tx.commit().await
}

pub async fn add_item(
    service: &Service,
    me: &Consumer,
    list: ListId,
    name: &str,
    key: &IdempotencyKey,
) -> Result<ListItemId> {
    let name = input::line("item", name, NAME_CHARS_MAX)?;
    let claim = key.claim(me.id, &format!("add to {list}"), &name)?;
    let mut tx = service.begin().await?;
    once!(tx, claim, {
        lock(&mut tx, me, list).await?;
        if tx.count(sql!("SELECT COUNT(*) AS count FROM list_items WHERE list_id = $1", list)).await?
            >= ITEMS_PER_LIST_MAX
        {
            return Err(Error::conflict(format!(
                "A list holds at most {ITEMS_PER_LIST_MAX} items. Clear the ticked ones."
            )));
        }
        let id = tx.new_id();
        tx.defer(sql!(
            "INSERT INTO list_items (id, list_id, name, done) VALUES ($1, $2, $3, 0)",
            id,
            list,
            name
        ));
        id
    })
}

pub async fn tick(
    service: &Service,
    me: &Consumer,
    list: ListId,
    item: ListItemId,
    done: bool,
) -> Result<()> {
    let mut tx = service.begin().await?;
    lock(&mut tx, me, list).await?;
    tx.one(
        sql!("UPDATE list_items SET done = $3 WHERE id = $1 AND list_id = $2 RETURNING id", item, list, done),
        |_| Ok(()),
    )
    .await?;
    tx.commit().await
}

pub async fn clear_ticked(service: &Service, me: &Consumer, list: ListId) -> Result<()> {
    let mut tx = service.begin().await?;
    lock(&mut tx, me, list).await?;
    tx.execute(sql!("DELETE FROM list_items WHERE list_id = $1 AND done = 1", list)).await?;
    tx.commit().await
}
