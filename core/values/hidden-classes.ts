const idle: object[] = []

/**
 * For a class whose instances last no longer than a dispatch. When a garbage collection finds none,
 * V8 drops their hidden class, and with it all code that it has compiled for them. Compiling that
 * again can cost as much as the response that needs it. So this keeps one instance, made without
 * arguments. Its constructor has to set every field.
 */
export function keepHiddenClass(Class: new (...parameters: never[]) => object): void {
  idle.push(new Class())
}
