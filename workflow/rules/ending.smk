"""What a run says when it ends."""


onsuccess:
    announce(workflow.dag)


onerror:
    explain_failures(workflow.dag)
