import 'zone.js'
import '@angular/compiler'
import { ApplicationRef, Component, inject, provideZoneChangeDetection } from '@angular/core'
import { bootstrapApplication } from '@angular/platform-browser'
import { provideStore, Store } from '@ngrx/store'
import { provideStoreDevtools } from '@ngrx/store-devtools'
import reducer from '../reducer'

const activity = Object.assign(globalThis, { isStable: false, changeDetections: 0 })

@Component({
  selector: 'body',
  template: '<output>{{ count() }}</output><button (click)="add()">Add</button>',
})
class Counter {
  store = inject(Store)
  count = this.store.selectSignal((state) => state.counter.count)

  add() {
    this.store.dispatch({ type: 'counter/added', payload: 1 })
  }

  ngDoCheck() {
    activity.changeDetections++
  }
}

bootstrapApplication(Counter, {
  providers: [
    provideZoneChangeDetection(),
    provideStore({ counter: reducer }),
    provideStoreDevtools(),
  ],
}).then(({ injector }) => {
  injector.get(ApplicationRef).isStable.subscribe((isStable) => (activity.isStable = isStable))
})
