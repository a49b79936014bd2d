;;; emacs.el --- The scenarios of test_emacs.py  -*- lexical-binding: t -*-
;; An error here ends Emacs with a status other than 0.

(require 'cl-lib)
(require 'flymake)

(defun xdm-await (what condition)
  (let ((deadline (+ (float-time) 20)))
    (while (not (funcall condition))
      (when (> (float-time) deadline)
        (error "Timed out waiting for %s in:\n%s" what (buffer-string)))
      (accept-process-output nil 0.02))))

(defun xdm-errors ()
  "The marked text and the message of each error."
  (cl-loop for found in (flymake-diagnostics)
           when (eq (flymake-diagnostic-type found) 'eglot-error)
           collect (cons (buffer-substring-no-properties (flymake-diagnostic-beg found) (flymake-diagnostic-end found))
                         (flymake-diagnostic-text found))))

(defun xdm-open (name)
  "Visit NAME, and wait for its errors."
  (find-file name)
  ;; Batch mode has no command loop, which would start Eglot and then Flymake.
  (run-hooks 'post-command-hook)
  (xdm-await "the server" #'eglot-managed-p)
  (flymake-start)
  (xdm-await "a diagnostic" #'xdm-errors))

(defun xdm-diagnostic ()
  (xdm-open "one.json")
  (pcase (xdm-errors)
    (`(("\"long\"" . ,(pred (string-match-p "long")))))
    (other (error "Unexpected errors: %S" other))))

(defun xdm-completion ()
  (xdm-open "one.json")
  (search-forward "\"string\", ")
  (insert "\"meta:xdmT\", ")
  (search-backward "\", ")
  (completion-at-point)
  (save-buffer))

(defun xdm-quick-fix ()
  (xdm-open "one.json")
  (search-forward "\"lo")
  ;; As if RET were pressed at the prompt.
  (let ((completing-read-function (lambda (_prompt _choices _predicate _match _initial _history default &rest _) default))
        (last-nonmenu-event ?\r))
    (call-interactively #'eglot-code-actions))
  (save-buffer)
  (xdm-await "the error to go" (lambda () (not (xdm-errors)))))
