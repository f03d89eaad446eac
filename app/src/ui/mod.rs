//! The components that pages are made of.

mod chart;
mod device;
mod dialog;
mod field;
mod form;
mod layout;
mod list;
mod marks;
mod reader;

pub(crate) use chart::{Chart, Meter, QrCode, Shape};
pub(crate) use device::{DeviceCard, device_choice, device_choices, device_value};
pub(crate) use dialog::{Dialog, open, open_item};
pub(crate) use field::{
    Amount, Checks, Choice, Field, Hidden, Radios, Select, choice, choices, country_choices, currency_choices,
};
pub(crate) use form::{Form, Press, submitted};
pub(crate) use layout::{
    Button, Callout, Card, Columns, Empty, Facts, Grid, More, Narrow, Note, Stack, Stat, Tabs,
};
pub(crate) use list::{Cell, Pager, Row, Rows, Table};
pub(crate) use marks::{Avatar, Badge, Figure, Icon, Tone};
pub(crate) use reader::Reader;
