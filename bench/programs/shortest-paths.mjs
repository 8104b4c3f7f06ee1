let seed = 7;
function nextInt(bound) {
  seed = (seed * 48271) % 2147483647;
  return seed % bound;
}

function heapPush(heap, visit) {
  let at = heap.push(visit) - 1;
  for (; at > 0 && heap[(at - 1) >> 1].distance > visit.distance; at = (at - 1) >> 1) heap[at] = heap[(at - 1) >> 1];
  heap[at] = visit;
}

function heapPop(heap) {
  const top = heap[0];
  const last = heap.pop();
  let at = 0;
  while (2 * at + 1 < heap.length) {
    let child = 2 * at + 1;
    if (child + 1 < heap.length && heap[child + 1].distance < heap[child].distance) child++;
    if (heap[child].distance >= last.distance) break;
    heap[at] = heap[child];
    at = child;
  }
  if (heap.length > 0) heap[at] = last;
  return top;
}

function distances(roads, start) {
  const best = new Array(roads.length).fill(1e9);
  const heap = [{ node: start, distance: 0 }];
  best[start] = 0;
  while (heap.length > 0) {
    const visit = heapPop(heap);
    if (visit.distance > best[visit.node]) continue;
    for (const road of roads[visit.node]) {
      const distance = visit.distance + road.length;
      if (distance < best[road.to]) {
        best[road.to] = distance;
        heapPush(heap, { node: road.to, distance });
      }
    }
  }
  return best;
}

const roads = Array.from({ length: 20000 }, () =>
  Array.from({ length: 6 }, () => ({ to: nextInt(20000), length: 0.5 + nextInt(100) * 0.25 })),
);
for (let start = 0; start < 20; start++) {
  console.log(
    Math.floor(
      distances(roads, start)
        .filter((d) => d < 1e6)
        .reduce((a, b) => a + b, 0),
    ),
  );
}
