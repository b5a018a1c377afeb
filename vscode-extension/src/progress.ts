// A notification with a Cancel button, for a run that takes a while.
import * as vscode from "vscode";

const QUIET_MILLISECONDS = 700;

export class Progress {
  private readonly timer: NodeJS.Timeout;
  private notification?: { progress: vscode.Progress<{ message: string }>; close: () => void };

  constructor(title: string, cancel: () => void) {
    const options = { title, location: vscode.ProgressLocation.Notification, cancellable: true };
    this.timer = setTimeout(() => {
      void vscode.window.withProgress(options, (progress, token) => {
        token.onCancellationRequested(cancel);
        return new Promise<void>((close) => (this.notification = { progress, close }));
      });
    }, QUIET_MILLISECONDS);
  }

  report(message: string): void {
    this.notification?.progress.report({ message });
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.notification?.close();
  }
}
