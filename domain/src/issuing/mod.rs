//! Cards that Billfold issues, their controls and tokens, and what a card network says about them.

pub mod cards;
pub mod controls;
pub mod network;
pub mod numbers;
pub mod provisioning;
pub mod screening;
pub mod tokens;

use crate::named_enum;

named_enum! {
    /// Why a card, a control or a token cannot be changed as asked. Each name is a problem's `code`.
    pub enum Refusal {
        VirtualCard = "virtual_card",
        ReissuePending = "reissue_pending",
        LostOrStolen = "lost_or_stolen",
        FeeDeclined = "fee_declined",
        NumberNeedsExpiry = "new_number_needs_new_expiry",
        OldCardNeedsNumber = "old_card_needs_new_number",
        DuplicateCard = "duplicate_card",
        AlreadyReplaced = "already_replaced",
        WrongCardStatus = "wrong_card_status",
        NumbersUsedUp = "numbers_used_up",
        NoAddress = "no_address",
        NoPinStaged = "no_pin_staged",
        SameProduct = "same_product",
        ProductHeld = "product_already_held",
        IncompatibleProduct = "incompatible_product",
        RangeOverlaps = "range_overlaps",
        ModeDiffers = "mode_differs",
        NoSuchLimit = "no_such_limit",
        RequestorDisabled = "requestor_disabled",
        WrongTokenState = "wrong_token_state",
        IneligibleCard = "ineligible_card",
        AmountRefused = "amount_refused",
        CurrencyRefused = "currency_refused",
        CounterpartyRequired = "counterparty_required",
        InvalidCryptogram = "invalid_cryptogram",
        ExpiredCryptogram = "expired_cryptogram",
        ProvisioningDeclined = "provisioning_declined",
        MethodUnavailable = "method_unavailable",
        WalletNotConfigured = "wallet_not_configured",
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::VirtualCard => "A virtual card is never printed. Replace it instead.",
            Self::ReissuePending => "A new card is already on its way.",
            Self::LostOrStolen => "A lost or stolen card cannot be reissued. Replace it instead.",
            Self::FeeDeclined => "The fee cannot be paid: there is not enough money, or a rule stops it.",
            Self::NumberNeedsExpiry => "A new number needs a new expiry date.",
            Self::OldCardNeedsNumber => "The old card can be ended only if the new one has a new number.",
            Self::DuplicateCard => "That would post a second working copy of the card.",
            Self::AlreadyReplaced => "This card has been replaced already.",
            Self::WrongCardStatus => "The card’s status does not allow that.",
            Self::NumbersUsedUp => "This product has no card numbers left.",
            Self::NoAddress => "The cardholder needs an address in their address book first.",
            Self::NoPinStaged => "No new PIN is waiting.",
            Self::SameProduct => "The account has that product already.",
            Self::ProductHeld => "The cardholder has another account with that product.",
            Self::IncompatibleProduct => "Both products must have the same programme and BIN.",
            Self::RangeOverlaps => "The range overlaps another, or the blocklist.",
            Self::ModeDiffers => "A product’s and its accounts’ ranges must all allow, or all deny.",
            Self::NoSuchLimit => "An override must name one of the product’s velocity limits.",
            Self::RequestorDisabled => "This token requestor has been turned off.",
            Self::WrongTokenState => "The token’s state does not allow that.",
            Self::IneligibleCard => "There is no active card that can have a token.",
            Self::AmountRefused => "The token needs a maximum amount within the requestor’s own.",
            Self::CurrencyRefused => "The card does not pay in that currency.",
            Self::CounterpartyRequired => "This requestor’s tokens must name a counterparty.",
            Self::InvalidCryptogram => "The cryptogram has been used, or is not for this token and amount.",
            Self::ExpiredCryptogram => "The cryptogram has expired.",
            Self::ProvisioningDeclined => "This card cannot be added to the wallet.",
            Self::MethodUnavailable => "This request cannot be verified in that way.",
            Self::WalletNotConfigured => "This wallet has no root certificate here.",
        })
    }
}

impl std::error::Error for Refusal {}
