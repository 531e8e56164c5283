mod devices;
mod faults;
mod gate;
mod listening;
mod planner;
mod polling;
mod scanning;
mod speed;
