// Calls a page back when the jobs that it shows have moved. The server's side is `_shell/polling.py`.
(() => {
  const FIRST_PACE = 500; // milliseconds, like the rest
  const IDLE = 3000;
  const LOST_AFTER = 20000; // a request that the network lost never reports its end
  const clientside = (window.dash_clientside = window.dash_clientside || {});
  const pollers = document.getElementsByClassName("poller");
  const polledAt = new WeakMap();

  function poll(poller) {
    polledAt.set(poller, Date.now());
    clientside.set_props(`${poller.id}-tick`, { data: Date.now() });
  }

  async function hasMoved(poller) {
    const { jobs, cursors } = poller.dataset;
    if (!jobs) return cursors === undefined; // not drawn yet
    const asked = fetch(`/job-cursors?jobs=${jobs}`, { signal: AbortSignal.timeout(LOST_AFTER) });
    const now = await asked.then((answer) => answer.text()).catch(() => cursors);
    return now !== cursors && now !== poller.dataset.cursors;
  }

  async function follow(poller) {
    polledAt.set(poller, Date.now());
    const waited = () => Date.now() - polledAt.get(poller);
    // A drawing from before an edit would only delay the edit's own.
    const busy = () => poller.dataset.fetching || clientside.shell.isEditing();
    const free = () => poller.isConnected && !document.hidden && (!busy() || waited() > LOST_AFTER);
    while (poller.isConnected) {
      await clientside.shell.pause(poller.dataset.pace || FIRST_PACE);
      if (free() && (waited() >= IDLE || (await hasMoved(poller))) && free()) poll(poller);
    }
  }

  setInterval(() => [...pollers].filter((each) => !polledAt.has(each)).forEach(follow), 100);
  clientside.polling = { now: () => [...pollers].forEach(poll) };
})();
