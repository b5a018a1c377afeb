;;; Works on main.yagi as a user would, and prints what Emacs ends up with as JSON. -*- lexical-binding: t -*-
(require 'json)

(defun await (what ready)
  (let ((deadline (+ (float-time) 60)))
    (while (not (funcall ready))
      (when (> (float-time) deadline) (error "Timed out waiting for %s" what))
      (accept-process-output nil 0.05))))

(defun problems ()
  "Batch mode is never idle, so this does what the idle timers would."
  (eglot--signal-textDocument/didChange)
  (flymake-start)
  (flymake-diagnostics))

(defun claimed-p (name)
  (with-current-buffer (find-file-noselect name) (derived-mode-p 'yagi-mode)))

(find-file "main.yagi")
(run-hooks 'post-command-hook)  ; where `eglot-ensure' connects
(await "the server" #'eglot-current-server)
(await "a diagnostic" #'problems)

(let* ((problem (car (flymake-diagnostics)))
       (start (flymake-diagnostic-beg problem))
       (end (flymake-diagnostic-end problem))
       (underlined (buffer-substring-no-properties start end)))
  (delete-region start end)
  (goto-char start)
  (insert "wave")
  (await "the diagnostic to go" (lambda () (not (problems))))
  (goto-char (point-min))
  (search-forward "{ wa")
  (let ((definition (car (xref-backend-definitions 'eglot "wave")))
        (completions (all-completions "" (nth 2 (eglot-completion-at-point)))))
    (eglot-rename "greet")
    (save-some-buffers t)
    (princ (json-encode
            `((underlined . ,underlined)
              (defined_in . ,(file-name-nondirectory (xref-location-group (xref-item-location definition))))
              (claimed . ,(vconcat (seq-filter #'claimed-p '("old.y" "yacc.y"))))
              (completions . ,(vconcat completions)))))))
