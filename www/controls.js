// Helpers for the buttons and status lines that every part of the demo page uses.

/** Uses `aria-disabled`, because a button with the `disabled` attribute loses the keyboard's focus. */
export function setEnabled(button, isEnabled) {
  button.setAttribute('aria-disabled', String(!isEnabled));
}

export function showStatus(line, text, { failed = false } = {}) {
  line.textContent = text;
  line.classList.toggle('failed', failed);
}

/** Runs `action` when the button is pressed while it is enabled. If that fails, `statusLine` shows the error. */
export function onPress(button, statusLine, action) {
  button.addEventListener('click', async () => {
    if (button.getAttribute('aria-disabled') === 'true') return;
    try {
      await action();
    } catch (error) {
      showStatus(statusLine, error.message, { failed: true });
    }
  });
}
