/** Draws a number from 0 up to 1. */
export type Draw = () => number;

export const DRIVER = -1;

function mix(value: number): number {
  const first = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  const second = Math.imul(first ^ (first >>> 13), 0xc2b2ae35);
  return second ^ (second >>> 16);
}

function rotate(value: number, bits: number): number {
  return (value << bits) | (value >>> (32 - bits));
}

export function xoshiro128StarStar([a, b, c, d]: readonly number[]): Draw {
  return () => {
    const output = Math.imul(rotate(Math.imul(b, 5), 7), 9);
    [a, b, c, d] = [a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << 9), rotate(d ^ b, 11)];
    return (output >>> 0) / 2 ** 32;
  };
}

export function generator(seed: number, partition: number): Draw {
  const base = mix(mix(mix(seed | 0) ^ (Math.floor(seed / 2 ** 32) | 0)) ^ partition);
  return xoshiro128StarStar([1, 2, 3, 4].map((i) => mix((base + i * 0x9e3779b9) | 0)));
}

export function poisson(draw: Draw, mean: number): number {
  if (mean === 0) return 0;
  if (mean > 30) return poisson(draw, 30) + poisson(draw, mean - 30);
  let count = 0;
  for (let product = draw(); product > Math.exp(-mean); product *= draw()) count++;
  return count;
}
