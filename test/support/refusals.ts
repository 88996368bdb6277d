/** For `toMatchObject` on a response. */
export function refusal(status, error, fields = {}) {
  return { status, body: { error, message: expect.any(String), ...fields } };
}

/** A 400 that names these fields and no others. */
export function faultIn(...fields) {
  return refusal(400, 'invalid_request', { details: fields.map((field) => ({ field })) });
}
