//! Payment devices: the things a person pays with.

use crate::named_enum;

named_enum! {
    /// The colour of a device's card.
    pub enum Art {
        Teal = "teal",
        Indigo = "indigo",
        Plum = "plum",
        Ember = "ember",
        Slate = "slate",
    }
}

impl Art {
    pub fn label(self) -> &'static str {
        match self {
            Self::Teal => "Teal",
            Self::Indigo => "Indigo",
            Self::Plum => "Plum",
            Self::Ember => "Ember",
            Self::Slate => "Slate",
        }
    }
}
