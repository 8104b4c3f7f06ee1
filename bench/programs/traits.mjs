class Circle {
  constructor(radius) {
    this.radius = radius;
  }
  area() {
    // biome-ignore lint/suspicious/noApproximativeNumericConstant: it is the constant of the Shape program
    return 3.14159 * this.radius * this.radius;
  }
}

class Rectangle {
  constructor(width, height) {
    this.width = width;
    this.height = height;
  }
  area() {
    return this.width * this.height;
  }
}

class Triangle {
  constructor(base, height) {
    this.base = base;
    this.height = height;
  }
  area() {
    return 0.5 * this.base * this.height;
  }
}

function main() {
  const figures = [];
  for (let i = 0; i < 3000; i++) {
    const size = 0.5 + (i % 17);
    figures.push(i % 3 === 0 ? new Circle(size) : i % 3 === 1 ? new Rectangle(size, 2.5) : new Triangle(size, 1.5));
  }
  let total = 0;
  for (let round = 0; round < 15000; round++) for (const figure of figures) total += figure.area();
  return total;
}

console.log(main().toFixed(1));
