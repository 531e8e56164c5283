mod health;
mod wiring;
