import { X } from 'lucide-react'
import type { ReactNode } from 'react'
import { Dialog as AriaDialog, Modal, ModalOverlay } from 'react-aria-components'

interface Props {
  title: string
  /** Leaves out the title bar and the padding. */
  bare?: boolean
  onClose(): void
  children: ReactNode
}

export function Dialog({ title, bare, onClose, children }: Props): ReactNode {
  return (
    <ModalOverlay className="backdrop" isOpen isDismissable onOpenChange={onClose}>
      <Modal className="dialog">
        <AriaDialog aria-label={title}>
          {!bare && (
            <div className="bar">
              <h2 className="grow clip">{title}</h2>
              <button className="flat icon" aria-label="Close" onClick={onClose}>
                <X size={15} />
              </button>
            </div>
          )}
          {bare ? children : <div className="dialog-body">{children}</div>}
        </AriaDialog>
      </Modal>
    </ModalOverlay>
  )
}
