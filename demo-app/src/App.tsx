import type { ReactNode } from 'react'
import { Route, Routes } from 'react-router'
import { EmptyState } from './components/EmptyState.tsx'
import { Header } from './components/Header.tsx'
import { ActivityFooter } from './features/activity/ActivityFooter.tsx'
import { LoginPage } from './features/auth/LoginPage.tsx'
import { CartPage } from './features/cart/CartPage.tsx'
import { CatalogPage } from './features/catalog/CatalogPage.tsx'
import { ProductPage } from './features/catalog/ProductPage.tsx'
import { ListPage } from './features/list/ListPage.tsx'
import { StoreRouter } from './features/router/StoreRouter.tsx'
import { Toast } from './features/toast/Toast.tsx'

export function App(): ReactNode {
  return (
    <StoreRouter>
      <Header />
      <main>
        <Routes>
          <Route index element={<CatalogPage />} />
          <Route path="plants/:id" element={<ProductPage />} />
          <Route path="cart" element={<CartPage />} />
          <Route path="list" element={<ListPage />} />
          <Route path="login" element={<LoginPage />} />
          <Route path="*" element={<EmptyState title="Nothing grows here" />} />
        </Routes>
      </main>
      <ActivityFooter />
      <Toast />
    </StoreRouter>
  )
}
