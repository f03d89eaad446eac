pub mod bench;
pub mod demo;
pub mod serve;
pub mod verify;

const DATA_FOLDER: &str = "billfold-data";
