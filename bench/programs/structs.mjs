const add = (a, b) => ({ x: a.x + b.x, y: a.y + b.y });
const scaled = (v, by) => ({ x: v.x * by, y: v.y * by });
const norm = (v) => Math.sqrt(v.x * v.x + v.y * v.y);

function advance(p, dt) {
  const speed = add(p.speed, scaled({ x: 0, y: -9.81 }, dt));
  const at = add(p.at, scaled(speed, dt));
  if (at.y < 0) return { at: { x: at.x, y: -at.y }, speed: { x: speed.x, y: -0.9 * speed.y }, bounces: p.bounces + 1 };
  return { at, speed, bounces: p.bounces };
}

const particles = [];
for (let i = 0; i < 1000; i++) {
  particles.push({ at: { x: 0.5, y: 1.5 + i }, speed: { x: 0.25 * i, y: 0.5 }, bounces: 0 });
}
for (let step = 0; step < 8000; step++) {
  for (let i = 0; i < particles.length; i++) particles[i] = advance(particles[i], 0.01);
}
let distance = 0;
let bounces = 0;
for (const p of particles) {
  distance += norm(p.at);
  bounces += p.bounces;
}
console.log(`${distance.toFixed(3)} ${bounces}`);
