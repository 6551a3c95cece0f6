// The guard's launcher is a batch file here.
import '../integration/reserve-guard.test.js';
