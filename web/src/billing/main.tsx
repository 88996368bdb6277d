import { mount } from '../shared/root.js';
import { App } from './app.js';
import './billing.css';
import { checkoutOutcome } from './checkout-notice.js';
import { readArrival } from './session.js';

checkoutOutcome.set(readArrival().checkout);
mount(<App />);
