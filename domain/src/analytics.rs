//! What a merchant may learn about its customers as a whole. No figure stands for fewer than [`GROUP_MIN`] people.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::{id::PersonId, lists::key, payments::Item};

pub const GROUP_MIN: usize = 10;
const PAIRS_SHOWN: usize = 10;
/// The most widely bought products, among which pairs are looked for.
const PRODUCTS_PAIRED: usize = 200;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analytics {
    /// How many people bought once, two to four times, and more often. There is no total, as a hidden group
    /// would follow from it.
    pub visits: [Option<usize>; 3],
    /// Two products, and how many people have had both in one basket. The commonest first.
    pub together: Vec<([String; 2], usize)>,
}

/// Its name, and the baskets that it is in.
type Product<'a> = (&'a str, BTreeSet<usize>);

impl Analytics {
    pub fn of(baskets: &[(PersonId, Vec<Item>)]) -> Self {
        let mut visits = HashMap::<PersonId, usize>::new();
        let mut products = BTreeMap::<String, Product<'_>>::new();
        for (place, (person, items)) in baskets.iter().enumerate() {
            *visits.entry(*person).or_default() += 1;
            for item in items.iter().filter(|item| item.is_a_thing()) {
                products.entry(key(&item.name)).or_insert((&item.name, BTreeSet::new())).1.insert(place);
            }
        }
        let mut common: Vec<_> =
            products.into_values().filter(|product| product.1.len() >= GROUP_MIN).collect();
        common.sort_by_key(|product| std::cmp::Reverse(product.1.len()));
        common.truncate(PRODUCTS_PAIRED);
        let pairs = common
            .iter()
            .enumerate()
            .flat_map(|(place, first)| common[place + 1..].iter().map(move |second| (first, second)));
        let buyers = |(first, second): (&Product<'_>, &Product<'_>)| {
            (
                [first.0, second.0].map(str::to_owned),
                first.1.intersection(&second.1).map(|&place| baskets[place].0).collect::<BTreeSet<_>>().len(),
            )
        };
        let mut together: Vec<_> = pairs.map(buyers).filter(|pair| pair.1 >= GROUP_MIN).collect();
        together.sort_by_key(|pair| std::cmp::Reverse(pair.1));
        together.truncate(PAIRS_SHOWN);
        let group = |times: std::ops::RangeInclusive<usize>| {
            Some(visits.values().filter(|count| times.contains(count)).count())
                .filter(|&people| people >= GROUP_MIN)
        };
        Self { visits: [1..=1, 2..=4, 5..=usize::MAX].map(group), together }
    }
}
