import { BillingGate, BillingProvider, LowCreditsNotice, PricingTable, UsageBar } from 'billing-hub-client/react';
import { useBilling, useCredits, useEntitlement, useSubscription } from 'billing-hub-client/react';
import { useEffect, useState } from 'react';
import { createRoot } from 'react-dom/client';
import 'billing-hub-client/styles.css';
import './page.css';

const post = (path, body = {}) =>
  fetch(path, { method: 'POST', body: JSON.stringify(body) }).then((reply) => reply.json());

function Phone() {
  const { refresh } = useBilling();
  const { has } = useEntitlement();
  const [message, setMessage] = useState('');
  const act = (path, body) => async () => {
    const answer = await post(path, body);
    await refresh();
    setMessage(answer.message);
  };
  return (
    <section>
      <UsageBar meter="voice_minute" />
      <LowCreditsNotice />
      <BillingGate usageType="voice_minute" quantity={15}>
        <div className="bh-actions">
          {[3, 12].map((minutes) => (
            <button key={minutes} className="bh-button" onClick={act('/api/calls', { minutes })}>
              Call for {minutes} minutes
            </button>
          ))}
          {has({ feature: 'call_recording' }) && (
            <button className="bh-toggle" onClick={act('/api/recordings')}>
              Record
            </button>
          )}
        </div>
      </BillingGate>
      <p role="status">{message}</p>
    </section>
  );
}

function Account() {
  const credits = useCredits().data;
  const subscription = useSubscription().data;
  return (
    <p>
      {credits && `Credits: $${credits.balance.toFixed(2)}`}
      {subscription && ` · Subscription: ${subscription.status}`}
    </p>
  );
}

function Webhooks() {
  const [events, setEvents] = useState([]);
  useEffect(() => {
    const timer = setInterval(
      () =>
        fetch('/api/events')
          .then((reply) => reply.json())
          .then(setEvents),
      1000,
    );
    return () => clearInterval(timer);
  }, []);
  return (
    <ul>
      {events.map(({ id, type }) => (
        <li key={id}>
          <code>{type}</code>
        </li>
      ))}
    </ul>
  );
}

const root = document.getElementById('root');
createRoot(root).render(
  <BillingProvider baseUrl={root.dataset.hub} product="talk" getToken={() => post('/api/token')}>
    <header>
      <h1>Talk</h1>
      <Account />
    </header>
    <Phone />
    <h2>Plans</h2>
    <PricingTable />
    <h2>Webhooks received</h2>
    <Webhooks />
  </BillingProvider>,
);
