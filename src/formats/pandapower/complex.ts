// The little complex arithmetic that equivalent circuits need.

export type Complex = readonly [re: number, im: number];

export const ZERO: Complex = [0, 0];
export const ONE: Complex = [1, 0];

export const isZero = ([re, im]: Complex): boolean => re === 0 && im === 0;
export const plus = ([a, b]: Complex, [c, d]: Complex): Complex => [a + c, b + d];
export const minus = ([a, b]: Complex, [c, d]: Complex): Complex => [a - c, b - d];
export const scaled = ([re, im]: Complex, factor: number): Complex => [re * factor, im * factor];
export const times = ([a, b]: Complex, [c, d]: Complex): Complex => [a * c - b * d, a * d + b * c];
export const over = (top: Complex, [c, d]: Complex): Complex => scaled(times(top, [c, -d]), 1 / (c * c + d * d));
