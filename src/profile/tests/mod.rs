//! Expected values are worked out from the manuals. The browser tests check every row against pymodbus.

mod format;
mod identify;
mod readings;
mod translations;
