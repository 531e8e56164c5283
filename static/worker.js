// The same module as the page's. It sees that it is in a worker, and runs the bus.
import init from './meterscope.js';

init();
