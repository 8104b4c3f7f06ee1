/** The generic signature of a built-in. `runtime/src/core/signature.ts` has its text form, and what each part promises. */

export type SignatureType =
  | {
      readonly kind: "named";
      readonly name: string;
      readonly args: readonly SignatureType[];
      /** Of an `int`: it comes from int arithmetic, so beyond 48 bits it is a `number`. */
      readonly mayOverflow?: true;
      /** Of an `Option`: it is None only at an edge, such as an empty array, so a program need not test it. */
      readonly isTrusted?: true;
    }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "union"; readonly members: readonly SignatureType[] }
  | { readonly kind: "tuple"; readonly elements: readonly SignatureType[] }
  | { readonly kind: "object"; readonly fields: ReadonlyMap<string, SignatureType> }
  | { readonly kind: "function"; readonly params: readonly SignatureType[]; readonly result: SignatureType };

export interface SignatureParam {
  readonly name: string;
  /** Of each argument, if it is variadic. */
  readonly type: SignatureType;
  readonly optional: boolean;
  readonly variadic: boolean;
}

/** The first overload that the arguments match holds. A method's receiver is the first parameter. */
export interface Overload {
  readonly params: readonly SignatureParam[];
  readonly result: SignatureType;
  /** The variables whose values the code compares, hashes or orders. It only moves those of the others. */
  readonly bounded?: readonly string[];
}
