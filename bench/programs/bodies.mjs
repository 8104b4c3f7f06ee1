function step(bodies, dt) {
  const n = bodies.length;
  for (let i = 0; i < n; i++) {
    const a = bodies[i];
    for (let j = i + 1; j < n; j++) {
      const b = bodies[j];
      const dx = b.x - a.x;
      const dy = b.y - a.y;
      const square = dx * dx + dy * dy + 0.01;
      const pull = dt / (square * Math.sqrt(square));
      a.vx += dx * b.mass * pull;
      a.vy += dy * b.mass * pull;
      b.vx -= dx * a.mass * pull;
      b.vy -= dy * a.mass * pull;
    }
  }
  for (const body of bodies) {
    body.x += dt * body.vx;
    body.y += dt * body.vy;
  }
}

const bodies = [];
for (let i = 0; i < 20; i++) bodies.push({ x: 1.5 * i, y: 0.5 * (i % 3), vx: 0, vy: 0.1 * (i % 4), mass: 1 + 0.1 * i });
for (let round = 0; round < 120000; round++) step(bodies, 0.001);
console.log(`${bodies[0].x.toFixed(6)} ${bodies[19].vy.toFixed(6)}`);
