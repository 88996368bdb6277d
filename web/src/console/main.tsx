import { mount } from '../shared/root.js';
import { App } from './app.js';
import './console.css';

// The icon's address is relative, and the browser would ask for it again under the path of each view.
const icon = document.querySelector<HTMLLinkElement>('link[rel=icon]');
icon?.setAttribute('href', icon.href);

mount(<App />);
