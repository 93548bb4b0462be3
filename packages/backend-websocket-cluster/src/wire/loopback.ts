export const LOOPBACK = '127.0.0.1';

/** Takes an IP address as the resolver writes it, not a name. */
export function isLoopback(ip: string): boolean {
  return ip === '::1' || /^(?:::ffff:)?127\.\d+\.\d+\.\d+$/.test(ip);
}
