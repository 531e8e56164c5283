// The page sends its own module, already compiled. That sees that it is in a worker, and runs the bus.
import init from './meterscope.js';

addEventListener('message', ({ data }) => init({ module_or_path: data }).catch(reportError), { once: true });
