// The same module as the page's. It sees that it is in a worker, and runs the bus.
import { start } from './start.js';

start().catch(reportError);
