import { queryClient } from '../shared/queries.js';
import { mount } from '../shared/root.js';
import { App } from './app.js';
import './billing.css';
import { checkoutOutcome } from './checkout-notice.js';
import { readArrival } from './session.js';

// Invoices are paid in another tab, sometimes within seconds.
queryClient.setQueryDefaults([], { refetchOnWindowFocus: 'always' });
checkoutOutcome.set(readArrival().checkout);
mount(<App />);
