/** The part of des.js that we use; it ships no types. */
declare module 'des.js' {
  interface Algorithm {
    create(options: { type: 'encrypt' | 'decrypt'; key: Uint8Array; padding: boolean }): {
      final(data: Uint8Array): number[];
    };
  }
  const library: { DES: Algorithm; EDE: Algorithm };
  export default library;
}
