/** Works out the answer for each argument once. With a `WeakMap` as `answers`, each answer goes when its argument does. */
export function remember<Key, Answer>(
  work: (key: Key) => Answer,
  answers: { get(key: Key): Answer | undefined; set(key: Key, answer: Answer): unknown } = new Map<Key, Answer>(),
): (key: Key) => Answer {
  return (key) => {
    let answer = answers.get(key);
    if (answer === undefined) {
      answer = work(key);
      answers.set(key, answer);
    }
    return answer;
  };
}
