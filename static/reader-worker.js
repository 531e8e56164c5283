import init from './reader.js';

init().catch(reportError);
