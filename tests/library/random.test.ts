import { prints } from "../language/programs.ts";

// The first figure of each seed is what upstream's command prints.
prints(
  "a seed gives upstream's sequence, and an unused draw still advances it",
  `from std::core::random use { random, random_seed, random_int, random_array }
random_seed(7)
print(random()) //= 0.15779609702061936
random_seed(7)
let many = random_array(1200)
random_seed(7)
for i in 0..1199 { let unused = random() }
print(random() == many[1199], many.distinct().length) //= true 1200
print(range(200).map(|i| random_int(-1, 1)).distinct().sort()) //= [-1.0, 0.0, 1.0]
random_int(2, 1) //= failed: \`lo\` must not be above \`hi\`, but they are 2 and 1`,
);

prints(
  "distributions have their means, and processes follow their equations",
  `from std::core::random use { random_seed, random_normal }
from std::core::distributions use { dist_sample_n }
from std::core::stochastic use { brownian_motion, gbm, ou_process, random_walk }
random_seed(1)
fn near(name, params, wanted) { abs(mean(dist_sample_n(name, params, 4000)) / wanted - 1.0) < 0.05 }
print(near("uniform", [2, 4], 3), near("exponential", [4], 0.25), near("lognormal", [0, 0.5], exp(0.125))) //= true true true
print(near("poisson", [3], 3), near("poisson", [90], 90)) //= true true
random_seed(2)
let step = random_normal(0, 1.5)
random_seed(2)
print(brownian_motion(2, 0.25, 3) == [0.0, step]) //= true
print(gbm(3, 1, 0.5, 0, 2)[2].toFixed(6), ou_process(3, 1, 0.5, 8, 0, 0)) //= 5.436564 [0.0, 4.0, 6.0]
print(abs(random_walk(2, 1.5)[1]), random_walk(0, 1)) //= 1.5 []
gbm(3, 0, 0, 0, 1) //= failed: \`dt\` must be above 0, but is 0`,
);
