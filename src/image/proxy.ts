// The proxy that the usual environment variables name for an address: https_proxy, http_proxy, all_proxy and no_proxy.
import type { Agent } from 'node:http';
import { InputError } from '../errors.ts';

/** A proxy elsewhere could not reach these. */
const THIS_COMPUTER = /^(localhost|127(\.\d+){3}|\[::1\])$/;

export interface Proxies {
  /** The proxy for an address, if it has one. */
  proxyFor(address: URL): URL | undefined;
  agentFor(address: URL, proxy: URL): Agent;
}

export async function loadProxies(): Promise<Proxies> {
  const [{ getProxyForUrl }, { HttpProxyAgent }, { HttpsProxyAgent }] = await Promise.all([
    import('proxy-from-env').then((module) => module.default),
    import('http-proxy-agent'),
    import('https-proxy-agent'),
  ]);
  return {
    proxyFor(address) {
      const setting = THIS_COMPUTER.test(address.hostname) ? '' : getProxyForUrl(address.href).trim();
      if (setting === '') return undefined;
      const isBare = !Object.values(process.env).some((value) => value?.trim() === setting);
      // The setting may hold a password, so it is not repeated.
      if (/^https?:/i.test(setting) && URL.canParse(setting)) {
        // HOST:PORT alone means an http proxy, as for curl, but the library gives it the scheme of the address.
        return new URL(isBare ? setting.replace(/^https:/, 'http:') : setting);
      }
      const variable = `${address.protocol.slice(0, -1)}_proxy`;
      throw new InputError(
        `the proxy that is set for ${address.host} is not an http or https address. Set ${variable} to one such as ` +
          'http://HOST:PORT, or download the file yourself',
      );
    },
    agentFor: (address, proxy) => new (address.protocol === 'https:' ? HttpsProxyAgent : HttpProxyAgent)(proxy),
  };
}
