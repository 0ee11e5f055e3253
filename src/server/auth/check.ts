/** The user's proper name if the password is right, else undefined. It throws when it cannot tell. */
export type PasswordCheck = (user: string, password: string) => Promise<string | undefined>;

/** Its message is safe to show to a stranger. */
export class AuthenticationError extends Error {
  override readonly name: string = 'AuthenticationError';
}
