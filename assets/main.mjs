// The page's scripts work on what Dash renders, so they start once that exists.

const isRendered = () => Boolean(document.getElementById("network")?._cyreg?.cy);

while (!isRendered()) await new Promise((resume) => setTimeout(resume, 10));
await import("./page/start.mjs");
