//! The classes that server components and islands share.

pub const CARD: &str = "min-w-0 rounded-2xl border border-line bg-surface p-4 sm:p-5";
pub const HEADING: &str = "font-semibold";
pub const LABEL: &str = "block text-sm font-medium";
pub const HINT: &str = "text-sm text-muted";
pub const ERROR: &str = "text-sm font-medium text-bad";
pub const INPUT: &str =
    "block h-11 w-full min-w-0 rounded-lg border border-edge bg-surface px-3 text-base text-ink";
pub const CHECK: &str = "h-5 w-5 shrink-0";
pub const LINK: &str = "font-medium text-accent hover:underline";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Look {
    #[default]
    Plain,
    Primary,
    Danger,
}

impl Look {
    pub fn button(self) -> String {
        let colours = match self {
            Self::Plain => "border-line bg-surface text-ink hover:bg-soft",
            Self::Primary => "border-accent bg-accent text-onaccent hover:opacity-90",
            Self::Danger => "border-line bg-surface text-bad hover:bg-badsoft",
        };
        format!(
            "inline-flex min-h-10 items-center justify-center gap-2 rounded-lg border px-4 py-1 text-sm font-semibold {colours}"
        )
    }
}
