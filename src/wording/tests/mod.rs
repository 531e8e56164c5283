mod settings;
mod translations;
