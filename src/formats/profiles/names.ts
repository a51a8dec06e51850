// What a profile's name says about what should follow it.

export const isTraffic = (name: string): boolean => /traffic|trips|verkehr/i.test(name);

export const isOtherThanLoad = (name: string): boolean =>
  isTraffic(name) || /solar|pv|wind|(?<![a-z])gen|price|temp|q_?load|reactive|var\b/i.test(name);

export const isLoad = (name: string): boolean =>
  /load|demand|last|household|residential|^[hgl]\d+$/i.test(name) && !isOtherThanLoad(name);
