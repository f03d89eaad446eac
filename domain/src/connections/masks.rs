//! Enough of a detail for its owner to recognise, and too little to use.

use crate::people::{Address, first_name};

/// "Maya L.". A name of one word keeps only its initial.
pub fn name(name: &str) -> String {
    let initial = |word: &str| word.chars().take(1).chain(['.']).collect::<String>();
    match name.split_whitespace().skip(1).last() {
        Some(last) => format!("{} {}", first_name(name), initial(last)),
        None => initial(name),
    }
}

/// "m•••@example.com".
pub fn email(address: &str) -> String {
    let (local, domain) = address.rsplit_once('@').unwrap_or((address, ""));
    format!("{}•••@{domain}", local.chars().take(1).collect::<String>())
}

/// "•••• 4242", and never more than half of a short number.
pub fn number(number: &str) -> String {
    let characters: Vec<_> = number.chars().filter(|c| c.is_alphanumeric()).collect();
    let hidden = characters.len() - (characters.len() / 2).min(4);
    format!("•••• {}", characters[hidden..].iter().collect::<String>())
}

/// The town, which is enough to quote tax and delivery.
pub fn address(address: Address) -> Address {
    Address { recipient: String::new(), street: String::new(), postal_code: String::new(), ..address }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mask_never_shows_the_whole() {
        assert_eq!([name("Maya de Lin"), name("林美玲")], ["Maya L.", "林."]);
        assert_eq!(email("maya@example.com"), "m•••@example.com");
        assert_eq!([number("+1 518 555-0142"), number("123")], ["•••• 0142", "•••• 3"]);
    }
}
